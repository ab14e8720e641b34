using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>How to start a guard.</summary>
/// <param name="Program">An assembly whose entry point first calls <see cref="GuardProgram.TryRun"/>.</param>
/// <param name="Limit">How long a pause may last before the guard ends this process.</param>
internal sealed record GuardOrders(string Program, TimeSpan Limit);

/// <summary>
/// Windows leaves threads suspended when the process that suspended them dies. So a <see cref="GuardProgram"/> is told
/// of each thread before it is suspended, and nothing is suspended without one.
/// </summary>
internal sealed class PauseGuard(int target, GuardOrders orders) : IDisposable
{
    private Process? guard;
    private bool isWatching;

    /// <exception cref="HeapUnreadableException">No guard can be started.</exception>
    /// <exception cref="UnsteadyHeapException">The guard has gone. The next pause starts another.</exception>
    public void Watch(IEnumerable<uint> threads)
    {
        guard ??= Start();
        isWatching = true;
        if (!TrySend(string.Join(' ', threads)))
            throw new UnsteadyHeapException("the process that guards the pause had ended");
    }

    /// <summary>Says that every thread has been resumed.</summary>
    public void StandDown()
    {
        if (isWatching)
            TrySend("");
        isWatching = false;
    }

    public void Dispose()
    {
        try
        {
            guard?.StandardInput.BaseStream.Dispose();
        }
        catch (IOException)
        {
            // Closing tries again to send what a guard that has ended did not take.
        }

        guard?.Dispose();
        (guard, isWatching) = (null, false);
    }

    private static HeapUnreadableException Missing(string cause) => new(
        $"the process that guards each pause did not start ({cause}). Starting dotnet.exe must be allowed.");

    /// <summary>A write to a pipe that nothing reads does not always fail, so the process is asked as well.</summary>
    private bool TrySend(string line)
    {
        try
        {
            guard!.StandardInput.WriteLine(line);
            if (!guard.HasExited)
                return true;
        }
        catch (IOException)
        {
            // It has ended.
        }

        Dispose();
        return false;
    }

    private Process Start()
    {
        var host = Path.GetFullPath("../../../dotnet.exe", RuntimeEnvironment.GetRuntimeDirectory());
        long[] numbers = [target, Environment.ProcessId, (long)orders.Limit.TotalMilliseconds];
        var arguments = numbers.Select(number => number.ToString(CultureInfo.InvariantCulture));

        // With a console of its own, it is not sent the Ctrl+C that ends this process.
        var start = new ProcessStartInfo(host, ["exec", orders.Program, GuardProgram.Argument, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            CreateNoWindow = true,
        };
        try
        {
            var started = Process.Start(start)!;
            if (started.StandardOutput.ReadLine() == GuardProgram.Ready)
                return started;

            started.Dispose();
            throw Missing($"{orders.Program} did not answer");
        }
        catch (Win32Exception exception)
        {
            throw Missing(exception.Message);
        }
    }
}
