namespace LeakCheck.Model;

/// <summary>What a sweep has made of an object so far. It is the id in the sweep's <see cref="HandleTable"/>.</summary>
internal enum Suspicion
{
    /// <summary>It has not been seen.</summary>
    None,

    /// <summary>A callback holds it, but so does an owner or a running test.</summary>
    Watched,

    /// <summary>It is a leak unless it goes in time.</summary>
    Suspected,

    /// <summary>No swept test answers for it.</summary>
    Settled,

    Reported,
}

/// <summary>When a sweep looks.</summary>
internal enum SweepMoment : byte
{
    AfterTest,

    /// <summary>One-time set-up may have given the runner what was a suspect until now.</summary>
    BeforeTest,

    /// <summary>No test is left whose objects could still be in use.</summary>
    AfterRun,
}

/// <summary>An object's address, or 0, and whether only a full collection can move it.</summary>
internal readonly record struct Whereabouts(ulong Address, bool IsOld);

/// <summary>An object of the user's that a callback or work holds, or that is held although it was disposed.</summary>
/// <param name="Object">Where it is.</param>
/// <param name="Maker">Where the test is that started the work which holds it, if that is known.</param>
/// <param name="Row">Its row in the query's table, or -1.</param>
/// <param name="Verdict">What this look makes of it.</param>
internal readonly record struct Remnant(Whereabouts Object, Whereabouts Maker, int Row, Suspicion Verdict)
{
    /// <summary>The type of a maker, which the inspector finds in execution contexts.</summary>
    public const string TestType = "LeakCheck.Context.RunningTest";

    public const string EndedField = "ended";
}
