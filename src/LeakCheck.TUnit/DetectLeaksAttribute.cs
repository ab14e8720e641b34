using LeakCheck.Hooks;
using LeakCheck.Tracking;
using TUnit.Core;
using TUnit.Core.Interfaces;

namespace LeakCheck;

/// <summary>
/// After each test that this covers has passed and its class has been disposed, everything it registered with
/// <see cref="Leaks.Track"/> or <see cref="MustBeCollectedAttribute"/> must be collected.
/// </summary>
/// <param name="types">No instance of these types that is made during the test may survive it either.</param>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class | AttributeTargets.Assembly)]
public sealed class DetectLeaksAttribute(params Type[] types) : Attribute, IDetectLeaks, ITestStartEventReceiver
{
    /// <summary>The types whose new instances must not survive a test.</summary>
    public IReadOnlyList<Type> Types => types;

    ValueTask ITestStartEventReceiver.OnTestStart(TestContext context) => TUnitTest.IsHooked(context)
        ? default
        : throw new InspectionException(
            "LeakCheck cannot check this test: its hook is not running. Add [assembly: LeakCheck.LeakCheckHook] to the "
            + "test project, or do not exclude the build assets of LeakCheck.TUnit.");
}
