namespace System.Security;

/// <summary>
/// The compiler turns this attribute into a method flag that stops the JIT from inlining the method's caller or
/// replacing the caller's frame by a tail call. The inspector needs that frame to tell which object is the fixture.
/// </summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
internal sealed class DynamicSecurityMethodAttribute : Attribute;
