using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using LeakCheck.Hooks;
using Xunit.v3;

/// <summary>
/// Puts LeakCheck around the assembly's test framework. The package adds it at build time. Of several such attributes
/// xUnit takes the first by full name, hence this name.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1050", Justification = "A namespace would sort it after others.")]
public sealed class A0LeakCheckFrameworkAttribute : Attribute, ITestFrameworkAttribute
{
    Type ITestFrameworkAttribute.FrameworkType => typeof(Xunit3Framework);
}
