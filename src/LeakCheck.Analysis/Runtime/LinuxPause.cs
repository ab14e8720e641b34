using System.Globalization;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Holds every thread of a process still. It seizes rather than attaches: that sends no stop signal, so if this process
/// dies the kernel lets the threads run again. Only the thread that paused them can read or resume them.
/// </summary>
internal sealed unsafe class LinuxPause : IDisposable
{
    /// <summary>Each stopped thread, and the signal that it was about to receive, which it must still get.</summary>
    private readonly Dictionary<int, int> stopped = [];

    public LinuxPause(int process)
    {
        try
        {
            // A thread may start another before it stops, so the list is read until it has nothing new.
            var tried = new HashSet<int>();
            while (Threads(process).Where(tried.Add).ToList() is { Count: > 0 } fresh)
                Stop(process, fresh);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static HeapUnreadableException Refusal(int process, int thread, int error)
    {
        var tracer = Status(process, thread, "TracerPid:");
        if (tracer is not ("" or "0"))
        {
            return new HeapUnreadableException(
                $"process {process} is already being traced by process {tracer}. "
                + "Detach the native debugger or strace.");
        }

        return new HeapUnreadableException(
            $"attaching to process {process} is forbidden ({Marshal.GetPInvokeErrorMessage(error)}). "
            + "LeakCheck needs ptrace: in a container add --cap-add=SYS_PTRACE; on a host set kernel.yama.ptrace_scope "
            + "to 0 or 1; and the process must be dumpable.");
    }

    public void Dispose()
    {
        foreach (var (thread, signal) in stopped)
            Libc.Ptrace(Libc.Detach, thread, 0, signal);
        stopped.Clear();
    }

    private static List<int> Threads(int process)
    {
        try
        {
            var names = Directory.EnumerateFileSystemEntries($"/proc/{process}/task").Select(Path.GetFileName);
            return [.. names.Select(name => int.Parse(name!, CultureInfo.InvariantCulture))];
        }
        catch (IOException exception)
        {
            throw new HeapUnreadableException($"there is no process {process}.", exception);
        }
    }

    private static string Status(int process, int thread, string key)
    {
        try
        {
            var lines = File.ReadLines($"/proc/{process}/task/{thread}/status");
            var line = lines.FirstOrDefault(line => line.StartsWith(key, StringComparison.Ordinal));
            return line is null ? "" : line[key.Length..].Trim();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private static bool IsAlive(int process, int thread) => Status(process, thread, "State:") is [not ('Z' or 'X'), ..];

    private void Stop(int process, List<int> threads)
    {
        var seized = new List<int>();
        HeapUnreadableException? refusal = null;
        foreach (var thread in threads)
        {
            if (Libc.Ptrace(Libc.Seize, thread, 0, 0) == 0)
            {
                Libc.Ptrace(Libc.Interrupt, thread, 0, 0);
                seized.Add(thread);
                continue;
            }

            // Skipping a live thread would hide its roots.
            var error = Marshal.GetLastPInvokeError();
            if (error != Libc.NoSuchProcess && IsAlive(process, thread))
            {
                refusal = Refusal(process, thread, error);
                break;
            }
        }

        seized.ForEach(AwaitStop);
        if (refusal is not null)
            throw refusal;
    }

    private void AwaitStop(int thread)
    {
        int status;
        while (Libc.WaitFor(thread, &status, Libc.AnyThread) < 0)
        {
            if (Marshal.GetLastPInvokeError() != Libc.Interrupted)
                return;
        }

        var (isStopped, byInterrupt) = ((status & 0xFF) == 0x7F, status >> 16 != 0);
        if (isStopped)
            stopped[thread] = byInterrupt ? 0 : (status >> 8) & 0xFF;
    }
}
