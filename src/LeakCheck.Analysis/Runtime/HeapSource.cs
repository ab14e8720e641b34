using System.Diagnostics;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A running process whose heap can be looked at again and again, from one thread.</summary>
internal sealed class HeapSource(int process, IOrigins origins, GuardOrders guard) : IDisposable
{
    private readonly Workspace workspace = new();
    private ProcessReader? live;
    private (DacServices Dac, SnapshotReader Reader)? resident;

    /// <summary>How long the process has been held still, over all looks.</summary>
    public TimeSpan Paused { get; private set; }

    /// <summary>Runs <paramref name="analyze"/> on a dump.</summary>
    public static T LookAtDump<T>(string path, IOrigins origins, Func<HeapSnapshot, T> analyze)
    {
        using var target = DataTarget.LoadDump(path, DacServices.Offline);
        using var dac = OpenDump(target);
        using var workspace = new Workspace();
        if (!dac.Heap.State.AreGCStructuresValid)
            throw new HeapUnreadableException("it was taken while the collector was moving objects. Take another.");
        return analyze(new SnapshotReader(dac, workspace, origins).Read(pacerThread: 0, tolerant: true));
    }

    /// <summary>Loads the debugging library ahead of the first look. It does not pause the process.</summary>
    public void Prepare()
    {
        if (!ReadingMode.UsesDumps())
            _ = Resident();
    }

    /// <summary>Pauses the process once and runs <paramref name="analyze"/> if the moment is a steady one.</summary>
    /// <param name="pacerThread">A thread that need not be at a safe point, or 0.</param>
    /// <param name="anyMoment">Whether to accept threads between safe points, and perhaps miss their frames.</param>
    /// <param name="analyze">Reads the snapshot, which is valid only during this call.</param>
    /// <exception cref="UnsteadyHeapException">Another moment may do.</exception>
    public T Look<T>(int pacerThread, bool anyMoment, Func<HeapSnapshot, T> analyze)
    {
        var look = new Request<T>(pacerThread, anyMoment, analyze);
        return ReadingMode.UsesDumps() ? LookThroughDump(look) : LookInPause(look);
    }

    /// <summary>Gives back the memory that the last look needed.</summary>
    public void Trim() => workspace.Dispose();

    public void Dispose()
    {
        resident?.Dac.Dispose();
        (live as IDisposable)?.Dispose();
        workspace.Dispose();
    }

    private static DacServices OpenDump(DataTarget target, ImageFiles? images = null)
    {
        try
        {
            return new DacServices(target.DataReader, images);
        }
        catch (ClrDiagnosticsException exception)
        {
            throw new HeapUnreadableException(
                "it is cut short, or was taken without the runtime's memory. Take a full dump, or one with the heap.",
                exception);
        }
    }

    private static T Analyze<T>(DacServices dac, SnapshotReader reader, Request<T> look)
    {
        var willDo = look.AnyMoment && dac.Heap.State.AreGCStructuresValid;
        if (!willDo && reader.Unsteadiness(look.PacerThread) is { } reason)
            throw new UnsteadyHeapException(reason);

        try
        {
            return look.Analyze(reader.Read(look.PacerThread, tolerant: look.AnyMoment));
        }
        catch (UnsteadyHeapException)
        {
            reader.Distrust();
            throw;
        }
    }

    private T LookThroughDump<T>(Request<T> look)
    {
        var start = Stopwatch.GetTimestamp();
        using var dump = TemporaryDump.Take(process);
        Paused += Stopwatch.GetElapsedTime(start);

        using var target = DataTarget.LoadDump($"process {process}", dump, leaveOpen: true, DacServices.Offline);
        using var images = new ImageFiles();
        using var dac = OpenDump(target, images);
        images.Add(dac.ModuleAddresses().Select(dac.Modules.GetModuleInfo));
        dac.ForgetReads();
        return Analyze(dac, new SnapshotReader(dac, workspace, origins), look);
    }

    private T LookInPause<T>(Request<T> look)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            using var pause = Live().Pause();
            var (dac, reader) = Resident();
            dac.Refresh();
            return Analyze(dac, reader, look);
        }
        finally
        {
            Paused += Stopwatch.GetElapsedTime(start);
        }
    }

    private ProcessReader Live()
    {
        var processor = RuntimeInformation.ProcessArchitecture;
        if (processor is not (Architecture.X64 or Architecture.Arm64))
            throw new HeapUnreadableException($"LeakCheck reads x64 and Arm64 processes, and this is {processor}.");

        return live ??= OperatingSystem.IsWindows() ? WindowsReader.Open(process, guard) : new LinuxReader(process);
    }

    private (DacServices Dac, SnapshotReader Reader) Resident()
    {
        if (resident is { } ready)
            return ready;

        var dac = new DacServices(Live());
        resident = (dac, new SnapshotReader(dac, workspace, origins));
        return resident.Value;
    }

    private sealed record Request<T>(int PacerThread, bool AnyMoment, Func<HeapSnapshot, T> Analyze);
}
