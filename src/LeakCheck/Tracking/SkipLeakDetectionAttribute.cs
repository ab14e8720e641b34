using LeakCheck.Context;

namespace LeakCheck;

/// <summary>
/// Opts a test or class out of an outer <c>[DetectLeaks]</c> and of <see cref="MustBeCollectedAttribute"/>.
/// <see cref="Leaks.Track"/> then does nothing. <see cref="LeakAssert"/> is not affected.
/// </summary>
/// <param name="reason">Why the test is not checked. It cannot be blank.</param>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class)]
public sealed class SkipLeakDetectionAttribute(string reason) : Attribute, ITestAttribute
{
    /// <summary>Why the test is not checked.</summary>
    public string Reason => reason;
}
