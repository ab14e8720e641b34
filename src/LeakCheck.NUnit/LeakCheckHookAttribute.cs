using System.ComponentModel;
using LeakCheck.Hooks;
using LeakCheck.Recording;
using LeakCheck.Sweeping;
using NUnit.Framework;
using NUnit.Framework.Interfaces;

namespace LeakCheck;

/// <summary>
/// Lets LeakCheck see every test of the assembly. The package adds it at build time; write it yourself only in a
/// project that excludes the package's build assets.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LeakCheckHookAttribute : Attribute, ITestAction
{
    ActionTargets ITestAction.Targets => ActionTargets.Suite;

    void ITestAction.BeforeTest(ITest test)
    {
        Recorder.StartRun();
        HookedMethod.Install(test);
    }

    void ITestAction.AfterTest(ITest test) => RunEnd.Announce();
}
