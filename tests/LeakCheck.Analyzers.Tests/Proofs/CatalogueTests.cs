using LeakCheck.Analyzers.Tests.Harness;
using LeakCheck.Fixtures;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Analyzers.Tests.Proofs;

public class CatalogueTests
{
    private Compilation compilation = null!;
    private ILookup<string, Diagnostic> warnings = null!;

    [OneTimeSetUp]
    public async Task AnalyzeTheCatalogue()
    {
        var files = Directory.GetFiles(PathOf("fixtures/LeakCheck.Fixtures/Catalogue"))
            .Concat(Scenario.All.Select(scenario => PathOf(scenario.Source.Path)));
        var empty = Compiler.Project().WithAssemblyName("LeakCheck.Fixtures");
        var usings = Compiler.Usings.Split('\n').Where(line => line.Contains("System") && !line.Contains("Reactive"));
        var project = files.Aggregate(
            empty.RemoveDocuments([.. empty.DocumentIds]),
            (current, file) => current.AddDocument(file, File.ReadAllText(file), filePath: file).Project);
        project = project.AddDocument("Usings.cs", $"{string.Concat(usings)} global using static {typeof(Scenario).Namespace}.Staging;").Project;

        compilation = (await project.GetCompilationAsync())!;
        Assert.That(compilation.GetDiagnostics().Where(problem => problem.Severity == DiagnosticSeverity.Error), Is.Empty);
        warnings = (await project.AnalyzeAsync(Compiler.ProductAnalyzers))
            .ToLookup(warning => warning.Location.SourceTree!.FilePath);
    }

    [Test]
    public void The_manual_says_which_rules_see_each_scenario()
    {
        var stated = File.ReadLines(PathOf("docs/scenarios.md"))
            .Where(line => line is ['|', ' ', >= '1' and <= '9', ..])
            .Select(row => row.Split('|', StringSplitOptions.TrimEntries))
            .Select(cells => $"{cells[1]}: {cells[^2]}");
        var seen = Scenario.All.Select(scenario => $"{scenario.Number}: {Cell(warnings[PathOf(scenario.Source.Path)])}");

        Assert.That(seen.Except(stated), Is.Empty, string.Join('\n', seen.Except(stated)));
    }

    [Test]
    public void No_code_that_a_fixed_variant_runs_is_warned_about()
    {
        var warned = warnings.SelectMany(file => file).Where(warning => IsRunBy(warning, "Passes"));

        Assert.That(warned, Is.Empty);
    }

    [Test]
    public void Every_warning_is_in_code_that_a_leaking_variant_runs() =>
        Assert.That(warnings.SelectMany(file => file), Is.Not.Empty.And.All.Matches<Diagnostic>(it => IsRunBy(it, "Fails")));

    private static string PathOf(string path) => Path.GetFullPath(Path.Combine(Compiler.RepositoryRoot, path));

    private static string Cell(IEnumerable<Diagnostic> found) => string.Join(
        ", ", found.Select(warning => $"[{warning.Id}](analyzer/{warning.Id}.md)").Distinct().DefaultIfEmpty("No"));

    /// <summary>Whether the variants with this attribute lead, by the members that they name, to the warning.</summary>
    private bool IsRunBy(Diagnostic warning, string attribute)
    {
        var tree = warning.Location.SourceTree!;
        var model = compilation.GetSemanticModel(tree);
        var reached = tree.GetRoot().DescendantNodes().OfType<AttributeSyntax>()
            .Where(mark => mark.Name.ToString() == attribute)
            .Select(mark => mark.Parent!.Parent!)
            .ToList();
        for (var index = 0; index < reached.Count; index++)
        {
            var named = reached[index].DescendantNodes()
                .SelectMany(node => model.GetSymbolInfo(node).Symbol?.DeclaringSyntaxReferences ?? [])
                .Select(declaration => declaration.GetSyntax())
                .Where(node => node.SyntaxTree == tree && node is BaseMethodDeclarationSyntax or PropertyDeclarationSyntax);
            reached.AddRange([.. named.Except(reached)]);
        }

        return reached.Any(member => member.Span.Contains(warning.Location.SourceSpan));
    }
}
