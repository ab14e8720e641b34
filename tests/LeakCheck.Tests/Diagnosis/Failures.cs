using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>Makes checks that must fail, and pins what they say.</summary>
[StackTraceHidden]
internal static class Failures
{
    /// <summary>A check that is meant to fail has no work in flight to wait for.</summary>
    public static LeakOptions NoWait { get; } = new() { Timeout = TimeSpan.Zero };

    public static LeakException FailureOf(Action check)
    {
        try
        {
            check();
        }
        catch (LeakException failure)
        {
            return failure;
        }

        throw new AssertionException("The check should fail, and passed.");
    }

    public static Leak LeakOf(object subject, [CallerArgumentExpression(nameof(subject))] string? expression = null) =>
        FailureOf(() => LeakAssert.Collected(subject, NoWait, expression)).Leaks.Single();

    public static void AssertLeaks(object subject, LeakKind kind, string expected, [CallerArgumentExpression(nameof(subject))] string? expression = null)
    {
        var leak = LeakOf(subject, expression);
        AssertText(leak.ToString(), expected);
        Assert.That(leak.Kind, Is.EqualTo(kind));
    }

    public static void AssertFails(Action check, string expected) => AssertText(FailureOf(check).Message, expected);

    public static void AssertText(string actual, string expected) => PinnedText.AssertEqual(actual, expected);
}
