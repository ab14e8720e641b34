using System.Reflection;
using LeakCheck.Hooks;
using LeakCheck.Tracking;
using Xunit.v3;

namespace LeakCheck;

/// <summary>
/// After each test that this covers has passed and its class has been disposed, everything it registered with
/// <see cref="Leaks.Track"/> or <see cref="MustBeCollectedAttribute"/> must be collected.
/// </summary>
/// <param name="types">No instance of these types that is made during the test may survive it either.</param>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class | AttributeTargets.Assembly)]
public sealed class DetectLeaksAttribute(params Type[] types) : Attribute, IDetectLeaks, IBeforeAfterTestAttribute
{
    /// <summary>The types whose new instances must not survive a test.</summary>
    public IReadOnlyList<Type> Types => types;

    void IBeforeAfterTestAttribute.Before(MethodInfo methodUnderTest, IXunitTest test) =>
        LifetimeFixture.RequireRunning();

    void IBeforeAfterTestAttribute.After(MethodInfo methodUnderTest, IXunitTest test)
    {
    }
}
