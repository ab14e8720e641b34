namespace LeakCheck.Checking;

/// <summary>What one attempt of a check has found. Finding it records nothing and throws nothing.</summary>
internal readonly record struct Outcome(bool IsFinal, bool IsReleased, IReadOnlyList<Leak> Leaks)
{
    public static Outcome TryAgain => new(IsFinal: false, IsReleased: false, []);

    public static Outcome Released => new(IsFinal: true, IsReleased: true, []);

    public static Outcome Held(IReadOnlyList<Leak> leaks) => new(IsFinal: true, IsReleased: false, leaks);
}
