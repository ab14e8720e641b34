namespace LeakCheck.Tool.Tests.Support;

/// <summary>Records as a suite would make them.</summary>
internal static class Checks
{
    public const string EditorLeak = "7c1e04ab";
    public const string TimerLeak = "11aa22bb";

    public static CheckRecord Passed(string test, int afterMilliseconds = 0) =>
        Check(test, CheckOutcome.Passed) with { ReleasedAfter = TimeSpan.FromMilliseconds(afterMilliseconds) };

    public static CheckRecord Leaked(string test, string signature = EditorLeak) => Leaked(test, Trace(signature));

    public static CheckRecord Leaked(string test, params LeakTrace[] holders) => Leaked(test, new Leak("Editor", holders) { RetainedBytes = 2048 });

    public static CheckRecord Leaked(string test, Leak leak) => Check(test, leak.IsKnown ? CheckOutcome.Known : CheckOutcome.Leaked) with { Leaks = [leak] };

    public static CheckRecord Failed(string test, string message) => Check(test, CheckOutcome.Failed) with { Message = message };

    public static CheckRecord NotMade(string test) => Check(test, CheckOutcome.Error) with { Message = "The inspector is missing." };

    public static LeakTrace Trace(string signature, string? knownReason = null, string file = "/ci/app/src/Editor.cs") =>
        new(signature, signature == TimerLeak ? LeakKind.Timer : LeakKind.InstanceEvent, $"it is held by {(signature == TimerLeak ? "a timer" : "Settings.Changed")}")
        {
            Advice = "let go of it.",
            KnownReason = knownReason,
            Steps =
            [
                new TraceStep("static App.Settings") { TypeName = "Settings" },
                new TraceStep("event Changed") { IsCut = true },
                new TraceStep("lambda in Editor.Open") { File = file, Line = 31 },
                new TraceStep("captured `this`") { TypeName = "Editor" },
            ],
        };

    private static CheckRecord Check(string test, CheckOutcome outcome) =>
        new("Collected", outcome, TimeSpan.FromMilliseconds(12)) { Test = test, File = "/ci/app/tests/EditorTests.cs", Line = 20 };
}
