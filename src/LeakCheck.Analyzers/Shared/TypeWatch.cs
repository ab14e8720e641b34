using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.Diagnostics;

namespace LeakCheck.Analyzers.Shared;

/// <summary>
/// Runs rules that need a whole type, in one compilation. Most types have no operation of interest, and for those no
/// <see cref="TypeBody"/> is built. Actions at a symbol's start and end would make the compiler work for every type.
/// </summary>
internal sealed class TypeWatch(
    ImmutableArray<OperationKind> kinds,
    Func<IOperation, bool> isSite,
    Func<TypeBody, IReadOnlyList<IOperation>, IEnumerable<Diagnostic>> judge)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, Lazy<ILookup<Key, Diagnostic>>> judged =
        new(SymbolEqualityComparer.Default);

    public void Start(CompilationStartAnalysisContext start) => start.RegisterOperationAction(Visit, kinds);

    private static Key KeyOf(IOperation site) => new(site.Syntax, site.Kind);

    private static bool IsInRazor(IOperation site) =>
        site.Syntax.GetLocation().GetMappedLineSpan().Path.EndsWith(".razor", StringComparison.Ordinal);

    /// <summary>An editor may look at one member only, so a site in a warning's own member reports it.</summary>
    private static IOperation Nearest(List<IOperation> sites, Location place) => sites
        .OrderByDescending(site => site.Syntax.SyntaxTree == place.SourceTree)
        .ThenByDescending(site => site.Root().Syntax.Span.Contains(place.SourceSpan))
        .ThenBy(site => Math.Abs(site.Syntax.SpanStart - place.SourceSpan.Start))
        .First();

    /// <summary>Generated code is read but not warned about, except what the user wrote in a Razor file.</summary>
    private void Visit(OperationAnalysisContext context)
    {
        var site = context.Operation;
        if (!isSite(site) || context.ContainingSymbol.ContainingType is not { TypeKind: TypeKind.Class } type)
            return;
        if (context.IsGeneratedCode && !IsInRazor(site))
            return;

        var verdicts = judged.GetOrAdd(type, _ => new(() => Judge(type, site.SemanticModel!)));
        foreach (var diagnostic in verdicts.Value[KeyOf(site)])
            context.ReportDiagnostic(diagnostic);
    }

    private ILookup<Key, Diagnostic> Judge(INamedTypeSymbol type, SemanticModel model)
    {
        var body = new TypeBody(type, MemberCode.Of(type, model));
        var sites = body.All.Where(operation => kinds.Contains(operation.Kind) && isSite(operation))
            .Where(site => !site.Syntax.SyntaxTree.IsGenerated() || IsInRazor(site))
            .ToList();
        var diagnostics = sites.Count == 0 ? [] : judge(body, sites);
        return diagnostics.ToLookup(diagnostic => KeyOf(Nearest(sites, diagnostic.Location)));
    }

    private readonly record struct Key(SyntaxNode Syntax, OperationKind Kind);
}
