using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Shared;

/// <summary>A warning, with the operation that it is about.</summary>
internal sealed record FixSite(Document Document, SemanticModel Model, Diagnostic Diagnostic, IOperation Operation)
{
    public INamedTypeSymbol Type => Model.GetEnclosingSymbol(Operation.Syntax.SpanStart)!.ContainingType;

    public static async Task<FixSite?> FindAsync(
        Solution solution, Diagnostic diagnostic, Location place, CancellationToken token)
    {
        if (solution.GetDocument(place.SourceTree) is not { } document || document is SourceGeneratedDocument)
            return null;

        var model = await document.GetSemanticModelAsync(token).ConfigureAwait(false);
        var root = await place.SourceTree!.GetRootAsync(token).ConfigureAwait(false);
        var operation = model?.GetOperation(root.FindNode(place.SourceSpan, getInnermostNodeForTie: true), token);
        return operation is null ? null : new FixSite(document, model!, diagnostic, operation);
    }
}

/// <summary>
/// A fix that makes all its changes in one edit, so that fixing one warning and fixing all are the same code. Separate
/// edits could not be merged: two of them would each give a type its Dispose method.
/// </summary>
internal abstract class SolutionFix(string title, params DiagnosticDescriptor[] rules) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } =
        rules.Select(rule => rule.Id).ToImmutableArray();

    public sealed override FixAllProvider GetFixAllProvider() => new AllAtOnce(this);

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var solution = context.Document.Project.Solution;
        foreach (var diagnostic in context.Diagnostics)
        {
            var sites = await SitesAsync(solution, [diagnostic], context.CancellationToken).ConfigureAwait(false);
            if (sites.Count > 0)
                context.RegisterCodeFix(ActionFor(solution, sites), diagnostic);
        }
    }

    /// <summary>Whether the fix is sure to compile here, and to keep what the code does.</summary>
    protected abstract bool CanFix(FixSite site);

    /// <summary>Makes the changes. A site that lies inside another comes before it.</summary>
    protected abstract Task FixAsync(SolutionEditor editor, IReadOnlyList<FixSite> sites, CancellationToken token);

    private async Task<List<FixSite>> SitesAsync(
        Solution solution, IEnumerable<Diagnostic> all, CancellationToken token)
    {
        var sites = new List<FixSite>();
        foreach (var diagnostic in all.OrderBy(diagnostic => diagnostic.Location.SourceSpan.End))
        {
            var site = await FixSite.FindAsync(solution, diagnostic, diagnostic.Location, token).ConfigureAwait(false);
            if (site is not null && CanFix(site))
                sites.Add(site);
        }

        return sites;
    }

    private CodeAction ActionFor(Solution solution, List<FixSite> sites) => CodeAction.Create(
        title,
        async token =>
        {
            var editor = new SolutionEditor(solution);
            await FixAsync(editor, sites, token).ConfigureAwait(false);
            return editor.GetChangedSolution();
        },
        GetType().Name);

    private sealed class AllAtOnce(SolutionFix fix) : FixAllProvider
    {
        public override async Task<CodeAction?> GetFixAsync(FixAllContext context)
        {
            var all = new List<Diagnostic>();
            if (context is { Scope: FixAllScope.Document, Document: { } document })
            {
                all.AddRange(await context.GetDocumentDiagnosticsAsync(document).ConfigureAwait(false));
            }
            else
            {
                var projects = context.Scope == FixAllScope.Solution ? context.Solution.Projects : [context.Project];
                foreach (var project in projects.Where(project => project.Language == LanguageNames.CSharp))
                    all.AddRange(await context.GetAllDiagnosticsAsync(project).ConfigureAwait(false));
            }

            var sites = await fix.SitesAsync(context.Solution, all, context.CancellationToken).ConfigureAwait(false);
            return fix.ActionFor(context.Solution, sites);
        }
    }
}
