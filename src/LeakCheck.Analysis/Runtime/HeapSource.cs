using System.Diagnostics;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A running process whose heap can be looked at again and again, from one thread.</summary>
internal sealed class HeapSource(int process) : IDisposable
{
    private readonly Workspace workspace = new();
    private (DacServices Dac, SnapshotReader Reader)? resident;

    /// <summary>How long the process has been held still, over all looks.</summary>
    public TimeSpan Paused { get; private set; }

    /// <summary>Runs <paramref name="analyze"/> on a dump.</summary>
    public static T LookAtDump<T>(string path, Func<Snapshot, T> analyze)
    {
        using var target = DataTarget.LoadDump(path, DacServices.Offline);
        using var dac = OpenDump(target);
        using var workspace = new Workspace();
        if (!dac.Heap.State.AreGCStructuresValid)
            throw new HeapUnreadableException("it was taken while the collector was moving objects. Take another.");
        return analyze(new SnapshotReader(dac, workspace).Read(pacerThread: 0, tolerant: true));
    }

    /// <summary>Loads the debugging library ahead of the first look. It does not pause the process.</summary>
    public void Prepare()
    {
        if (OperatingSystem.IsLinux())
            _ = Resident();
    }

    /// <summary>Pauses the process once and runs <paramref name="analyze"/> if the moment is a steady one.</summary>
    /// <param name="pacerThread">A thread that need not be at a safe point, or 0.</param>
    /// <param name="anyMoment">Whether to accept threads between safe points, whose newest frames may then be missed.</param>
    /// <param name="analyze">Reads the snapshot, which is valid only during this call.</param>
    /// <exception cref="UnsteadyHeapException">Another moment may do.</exception>
    public T Look<T>(int pacerThread, bool anyMoment, Func<Snapshot, T> analyze)
    {
        var start = Stopwatch.GetTimestamp();
        if (!OperatingSystem.IsLinux())
        {
            // ClrMD takes a copy-on-write snapshot on Windows and a temporary dump on macOS.
            using var target = DataTarget.CreateSnapshotAndAttach(process, DacServices.Offline);
            Paused += Stopwatch.GetElapsedTime(start);
            using var copy = new DacServices(target.DataReader);
            return Look(copy, new SnapshotReader(copy, workspace), pacerThread, anyMoment, analyze);
        }

        try
        {
            using var pause = new LinuxPause(process);
            var (dac, reader) = Resident();
            dac.Refresh();
            return Look(dac, reader, pacerThread, anyMoment, analyze);
        }
        finally
        {
            Paused += Stopwatch.GetElapsedTime(start);
        }
    }

    /// <summary>Gives back the memory that the last look needed.</summary>
    public void Trim() => workspace.Dispose();

    public void Dispose()
    {
        resident?.Dac.Dispose();
        workspace.Dispose();
    }

    private static DacServices OpenDump(DataTarget target)
    {
        try
        {
            return new DacServices(target.DataReader);
        }
        catch (ClrDiagnosticsException exception)
        {
            throw new HeapUnreadableException("it is cut short, or was taken without the runtime's memory. Take a full dump, or one with the heap.", exception);
        }
    }

    private static T Look<T>(DacServices dac, SnapshotReader reader, int pacerThread, bool anyMoment, Func<Snapshot, T> analyze)
    {
        if (reader.Unsteadiness(pacerThread) is { } reason && !(anyMoment && dac.Heap.State.AreGCStructuresValid))
            throw new UnsteadyHeapException(reason);

        try
        {
            return analyze(reader.Read(pacerThread, tolerant: anyMoment));
        }
        catch (UnsteadyHeapException)
        {
            reader.Distrust();
            throw;
        }
    }

    private (DacServices Dac, SnapshotReader Reader) Resident()
    {
        if (resident is { } ready)
            return ready;
        if (RuntimeInformation.ProcessArchitecture is not (Architecture.X64 or Architecture.Arm64))
            throw new HeapUnreadableException($"LeakCheck reads x64 and Arm64 processes, and this is {RuntimeInformation.ProcessArchitecture}.");

        var dac = new DacServices(new LinuxReader(process));
        resident = (dac, new SnapshotReader(dac, workspace));
        return resident.Value;
    }
}
