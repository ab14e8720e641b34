using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>A fix that changes the code at a warning, and may add fields and cleanup to the type around it.</summary>
internal abstract class TypeFix(string title, params DiagnosticDescriptor[] rules) : SolutionFix(title, rules)
{
    protected static bool CanDispose(FixSite site) => DisposePlan.For(site.Type, _ => false) switch
    {
        { Existing: { } method } => site.Document.Project.GetDocument(method.SyntaxTree) is { } document
            && document is not SourceGeneratedDocument,
        var plan => plan is not null,
    };

    /// <summary>Whether the statement runs exactly once for each object.</summary>
    protected static bool RunsOnce(FixSite site) =>
        site.Operation.Parent?.Parent is IBlockOperation { Parent: IConstructorBodyOperation } body
        && site.Type.InstanceConstructors.Count(constructor => !constructor.IsImplicitlyDeclared) == 1
        && !body.Descendants().Any(inner => inner is IReturnOperation && inner.Function() is null);

    protected abstract void Fix(FixSite site, DocumentEditor editor, TypeChanges changes);

    protected sealed override async Task FixAsync(
        SolutionEditor editor, IReadOnlyList<FixSite> sites, CancellationToken token)
    {
        var types = new Dictionary<ISymbol, TypeChanges>(SymbolEqualityComparer.Default);
        foreach (var site in sites)
        {
            if (!types.TryGetValue(site.Type, out var changes))
                types[site.Type] = changes = new TypeChanges(site);
            Fix(site, await editor.GetDocumentEditorAsync(site.Document.Id, token).ConfigureAwait(false), changes);
        }

        // By name, since a base class in another project is another symbol there.
        var names = types.Keys.Select(type => type.ToDisplayString()).ToList();
        foreach (var changes in types.Values)
            await changes.ApplyAsync(editor, IsBeingFixed, token).ConfigureAwait(false);

        bool IsBeingFixed(INamedTypeSymbol type) => names.Contains(type.OriginalDefinition.ToDisplayString());
    }
}
