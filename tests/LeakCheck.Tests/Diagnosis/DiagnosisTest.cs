namespace LeakCheck.Tests.Diagnosis;

/// <summary>Each test stages a leak, pins its text, follows the advice in it, and sees the check pass.</summary>
[NonParallelizable]
public abstract class DiagnosisTest
{
    [TearDown]
    public void Clear_the_roots() => App.Reset();

    /// <summary>Runs set-up in a frame of its own, whose temporaries cannot count as the test's.</summary>
    protected static void Stage(Action setUp) => setUp();
}
