using System.Globalization;
using System.Runtime.InteropServices;
using LeakCheck.Inspection;

namespace LeakCheck.Trust.Host;

internal static class Commands
{
    private const int SetDumpable = 4;

    private static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };
    private static readonly List<object> Kept = [];

    public static string Run(string command)
    {
        switch (command)
        {
            case "clean":
                LeakAssert.Collected(Make(leaks: false), AtOnce);
                return "passed";
            case "leak":
                LeakAssert.Collected(Make(leaks: true), AtOnce);
                return "passed";
            case "clean scenario":
                LeakAssert.CollectedAfter(() => Make(leaks: false), AtOnce);
                return "passed";
            case "leak scenario":
                LeakAssert.CollectedAfter(() => Make(leaks: true), AtOnce);
                return "passed";
            case "handles":
                LeakAssert.AllCollected(Enumerable.Range(0, 64).Select(HeldByHandle).ToList(), AtOnce);
                return "passed";
            case "busy holder":
                using (var holder = new BusyHolder())
                    LeakAssert.Collected(holder.Subject, AtOnce);
                return "passed";
            case "thread":
                return $"{(OperatingSystem.IsWindows() ? GetCurrentThreadId() : Environment.ProcessId)}";
            case "inspector":
                return Inspector.ProcessId?.ToString(CultureInfo.InvariantCulture) ?? "none";
            case "grow":
                Kept.AddRange(Enumerable.Range(0, 2_000_000).Select(_ => new object[1]));
                return "done";
            case "churn":
                _ = new Churn();
                return "done";
            case "forbid":
                return Prctl(SetDumpable, 0, 0, 0, 0) == 0 ? "done" : "failed";
            default:
                throw new ArgumentException($"There is no command {command}.", nameof(command));
        }
    }

    private static object Make(bool leaks)
    {
        var subject = new object();
        if (leaks)
            Kept.Add(subject);
        return subject;
    }

    /// <summary>Allocates the handle on a new thread that runs on one processor.</summary>
    private static object HeldByHandle(int turn)
    {
        var subject = new object();
        var thread = new Thread(() =>
        {
            var processor = 1UL << (turn % Math.Min(64, Environment.ProcessorCount));
            _ = SetAffinity(0, sizeof(ulong), ref processor);
            GCHandle.Alloc(subject);
        });
        thread.Start();
        thread.Join();
        return subject;
    }

    [DllImport("kernel32")]
    private static extern int GetCurrentThreadId();

    [DllImport("libc", EntryPoint = "sched_setaffinity")]
    private static extern int SetAffinity(int thread, nint size, ref ulong processors);

    [DllImport("libc", EntryPoint = "prctl")]
    private static extern int Prctl(int option, nint argument2, nint argument3, nint argument4, nint argument5);
}
