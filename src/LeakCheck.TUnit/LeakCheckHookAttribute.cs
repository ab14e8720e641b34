using System.ComponentModel;
using LeakCheck.Hooks;
using TUnit.Core;
using TUnit.Core.Enums;
using TUnit.Core.Interfaces;

namespace LeakCheck;

/// <summary>
/// Lets LeakCheck see every test of the assembly. The package adds it at build time; write it yourself only in a
/// project that excludes the package's build assets.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LeakCheckHookAttribute
    : Attribute, ITestRegisteredEventReceiver, ITestStartEventReceiver, ITestEndEventReceiver, ITestSkippedEventReceiver
{
    // The other receivers see the test's own instance before the hook stands in for it.
    int IEventReceiver.Order => int.MaxValue;

    EventReceiverStage ITestStartEventReceiver.Stage => EventReceiverStage.Early;

    ValueTask ITestRegisteredEventReceiver.OnTestRegistered(TestRegisteredContext context)
    {
        TUnitTest.Of(context.TestContext).Registered = context.DiscoveredTest;
        return default;
    }

    ValueTask ITestStartEventReceiver.OnTestStart(TestContext context)
    {
        TUnitTest.Of(context).BeforeHooks();
        return default;
    }

    ValueTask ITestEndEventReceiver.OnTestEnd(TestContext context) => TUnitTest.Of(context).AfterHooksAsync();

    ValueTask ITestSkippedEventReceiver.OnTestSkipped(TestContext context)
    {
        TUnitTest.Of(context).Attempt?.End(passed: false);
        return default;
    }
}
