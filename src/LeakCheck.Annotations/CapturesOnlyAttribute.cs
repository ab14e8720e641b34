using System.Diagnostics;

namespace LeakCheck;

/// <summary>Lists all that a lambda or local function may capture. Anything else is the error LEAK141.</summary>
/// <param name="variables">The names of variables and parameters, and <c>"this"</c> for the owner.</param>
[AttributeUsage(AttributeTargets.Method)]
[Conditional("LEAKCHECK_KEEP_ANNOTATIONS")]
public sealed class CapturesOnlyAttribute(params string[] variables) : Attribute
{
    /// <summary>What may be captured.</summary>
    public IReadOnlyList<string> Variables { get; } = variables;
}
