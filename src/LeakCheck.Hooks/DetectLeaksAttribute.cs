using LeakCheck.Tracking;

namespace LeakCheck;

/// <summary>
/// After each test that this covers has passed and its teardown has run, everything it registered with
/// <see cref="Leaks.Track"/> or <see cref="MustBeCollectedAttribute"/> must be collected.
/// </summary>
/// <param name="types">No instance of these types that is made during the test may survive it either.</param>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class | AttributeTargets.Assembly)]
public sealed class DetectLeaksAttribute(params Type[] types) : Attribute, IDetectLeaks
{
    /// <summary>The types whose new instances must not survive a test.</summary>
    public IReadOnlyList<Type> Types => types;
}
