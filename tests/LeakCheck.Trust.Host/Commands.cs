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

    [DllImport("libc", EntryPoint = "prctl")]
    private static extern int Prctl(int option, nint argument2, nint argument3, nint argument4, nint argument5);
}
