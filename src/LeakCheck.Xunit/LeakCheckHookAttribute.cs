using System.ComponentModel;
using System.Reflection;
using LeakCheck.Hooks;
using Xunit.v3;

namespace LeakCheck;

/// <summary>
/// Lets LeakCheck see every test of the assembly. The package adds it at build time; write it yourself only in a
/// project that excludes the package's build assets.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LeakCheckHookAttribute : Attribute, IAssemblyFixtureAttribute, IBeforeAfterTestAttribute
{
    Type IAssemblyFixtureAttribute.AssemblyFixtureType => typeof(LifetimeFixture);

    void IBeforeAfterTestAttribute.Before(MethodInfo methodUnderTest, IXunitTest test) =>
        LifetimeFixture.BeforeMethod();

    void IBeforeAfterTestAttribute.After(MethodInfo methodUnderTest, IXunitTest test) => LifetimeFixture.AfterMethod();
}
