using LeakCheck.Generated.Tests.Writing;

namespace LeakCheck.Generated.Tests.Running;

internal enum Verdict
{
    Collected,
    Leak,
    Error,
}

/// <summary>How one generated test ended in one build.</summary>
internal sealed record Outcome(GeneratedTest Test, Build Build, Verdict Verdict, string Message)
{
    public Verdict? Promised => Build.Promise(Test);

    public bool IsWrong => Verdict != Promised;

    public override string ToString() =>
        $"Seed {Test.Seed} in {Build}: {Verdict} instead of {Promised}.\n{Build.SourceOf(Test)}{Message}\n";
}
