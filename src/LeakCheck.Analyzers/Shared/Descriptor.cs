namespace LeakCheck.Analyzers.Shared;

/// <summary>Makes rules. A rule links to its page, which has one path in the repository and in the package.</summary>
internal static class Descriptor
{
    public static DiagnosticDescriptor For(string id, DiagnosticSeverity severity, string title, string message) =>
        new(id, title, message, "Reliability", severity, true, helpLinkUri: $"docs/analyzer/{id}.md");

    public static Diagnostic At(this DiagnosticDescriptor rule, IOperation place, params object[] words) =>
        Diagnostic.Create(rule, place.Syntax.GetLocation(), words);
}
