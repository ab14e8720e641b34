using LeakCheck.Context;

namespace LeakCheck.Checking;

/// <summary>Which assertion or attribute made a check, and where.</summary>
internal readonly record struct CheckSite(string Check, string? File, int Line)
{
    /// <summary>The test that called, for a check that begins only once that test is off the stack.</summary>
    public UnhookedTest? Unhooked { get; init; }

    /// <summary>Whether an attribute asked for the check, which then comes after the test.</summary>
    public bool IsAfterTest { get; init; }
}
