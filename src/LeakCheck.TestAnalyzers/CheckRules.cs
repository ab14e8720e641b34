using static Microsoft.CodeAnalysis.DiagnosticSeverity;

namespace LeakCheck.TestAnalyzers;

/// <summary>The rules for tests.</summary>
internal static class CheckRules
{
    public static readonly DiagnosticDescriptor DyingPublisher = Descriptor.For(
        "LEAK201", Warning, "The publisher dies before the check",
        "Nothing holds '{0}' by the time of the check, so the check passes even if it still holds the {1}. {2}.");

    public static readonly DiagnosticDescriptor Container = Descriptor.For(
        "LEAK202", Warning, "A collection or task is checked in place of its contents",
        "This checks the {0} itself, and passes even if something holds {1}. {2}, or cast to object if it is meant.");

    public static readonly DiagnosticDescriptor NotAwaited = Descriptor.For(
        "LEAK203", Warning, "An async check is not awaited",
        "Nothing waits for {0}, so the test can end before the check finds what holds the object");
}
