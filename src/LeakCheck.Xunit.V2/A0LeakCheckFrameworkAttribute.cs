using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using Xunit.Sdk;

/// <summary>
/// Puts LeakCheck around the assembly's test framework. The package adds it at build time. Of several such attributes
/// xUnit takes the first by name, hence this name.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1050", Justification = "The name is the same as under xunit.v3, which sorts full names.")]
[TestFrameworkDiscoverer("LeakCheck.Hooks.Xunit2Framework+Finder", "LeakCheck.Xunit")]
public sealed class A0LeakCheckFrameworkAttribute : Attribute, ITestFrameworkAttribute;
