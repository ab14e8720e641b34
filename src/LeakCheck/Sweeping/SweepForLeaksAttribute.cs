using LeakCheck.Context;

namespace LeakCheck;

/// <summary>
/// After each test that this covers has passed and been torn down, it fails if it left behind an object of your own
/// code that only callbacks or running work keep alive, or that was disposed and is still held. It needs the LeakCheck
/// package for your test framework.
/// </summary>
/// <param name="assemblies">
/// The simple names of assemblies to treat as your own, besides the test project and the projects that it references.
/// </param>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class | AttributeTargets.Assembly)]
public sealed class SweepForLeaksAttribute(params string[] assemblies) : Attribute, ITestAttribute
{
    /// <summary>The further assemblies whose objects count.</summary>
    public IReadOnlyList<string> Assemblies => assemblies;
}
