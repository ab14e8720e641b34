using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace LeakCheck.Analyzers.Tests.Harness;

/// <summary>Applies code fixes as an editor does.</summary>
internal static class Fixer
{
    public const string Remove = "Keep the handler and remove it in Dispose";
    public const string End = "Keep it and end it in Dispose";
    public const string Repair = "Remove the handler that was added";
    public const string Weakly = "Capture the owner weakly";
    public const string Isolate = "Give the lambda a closure of its own";
    public const string Await = "Await the check";

    private static readonly List<CodeFixProvider> Providers =
    [
        .. Compiler.Analyzers.Select(analyzer => analyzer.GetType().Assembly).Distinct()
            .SelectMany(assembly => assembly.GetTypes())
            .Where(type => type.IsDefined(typeof(ExportCodeFixProviderAttribute), inherit: false))
            .Select(type => (CodeFixProvider)Activator.CreateInstance(type)!),
    ];

    public static async Task<List<(CodeFixProvider Provider, CodeAction Action)>> OffersAsync(
        this Project project, Diagnostic diagnostic)
    {
        var offers = new List<(CodeFixProvider, CodeAction)>();
        var document = project.GetDocument(diagnostic.Location.SourceTree)!;
        foreach (var provider in Providers.Where(provider => provider.FixableDiagnosticIds.Contains(diagnostic.Id)))
        {
            await provider.RegisterCodeFixesAsync(
                new CodeFixContext(document, diagnostic, (action, _) => offers.Add((provider, action)), default));
        }

        return offers;
    }

    public static async Task<Project> FixFirstAsync(this Project project, string title)
    {
        var offers = await project.OffersAsync((await project.AnalyzeAsync())[0]);
        return await ApplyAsync(project, offers.Single(offer => offer.Action.Title == title).Action);
    }

    public static async Task<Project> FixAllAsync(this Project project, string title)
    {
        var all = await project.AnalyzeAsync();
        var (provider, action) = (await project.OffersAsync(all[0])).Single(offer => offer.Action.Title == title);
        var ids = provider.FixableDiagnosticIds;
        var context = new FixAllContext(
            project.GetDocument(all[0].Location.SourceTree)!, provider, FixAllScope.Solution, action.EquivalenceKey, ids,
            new Found([.. all.Where(diagnostic => ids.Contains(diagnostic.Id))]), default);
        return await ApplyAsync(project, (await provider.GetFixAllProvider()!.GetFixAsync(context))!);
    }

    public static async Task<Project> ApplyAsync(Project project, CodeAction action)
    {
        var operations = await action.GetOperationsAsync(default);
        return operations.OfType<ApplyChangesOperation>().Single().ChangedSolution.GetProject(project.Id)!;
    }

    private sealed class Found(List<Diagnostic> all) : FixAllContext.DiagnosticProvider
    {
        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken token) =>
            Task.FromResult(all.AsEnumerable());

        public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken token) =>
            Task.FromResult(all.Where(diagnostic => diagnostic.Location.SourceTree?.FilePath == document.Name));

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken token) =>
            Task.FromResult(Enumerable.Empty<Diagnostic>());
    }
}
