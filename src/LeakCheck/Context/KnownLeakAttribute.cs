using LeakCheck.Context;

namespace LeakCheck;

/// <summary>
/// Tolerates a leak through one reference in every check of the tests it covers. The leak is written to the test's
/// output, and any other holder still fails. A reference that names no existing member fails the test.
/// </summary>
/// <param name="reference">A field, property or event, as <c>Type.Member</c> or <c>Namespace.Type.Member</c>.</param>
/// <param name="reason">Why the leak is tolerated. It is shown with the leak.</param>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class | AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class KnownLeakAttribute(string reference, string reason) : Attribute, ITestAttribute
{
    /// <summary>The field, property or event, as <c>Type.Member</c>.</summary>
    public string Reference => reference;

    /// <summary>Why the leak is tolerated.</summary>
    public string Reason => reason;
}
