using System.Diagnostics;

namespace LeakCheck;

/// <summary>
/// Promises that nothing holds this delegate once the method has returned. A use that could keep it is the error
/// LEAK142, also in overrides and implementations.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
[Conditional("LEAKCHECK_KEEP_ANNOTATIONS")]
public sealed class DoesNotEscapeAttribute : Attribute;
