using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.Diagnostics;

namespace LeakCheck.Analyzers.Shared;

/// <summary>
/// Runs rules that need a whole type. Most types have no operation of interest, and for those no
/// <see cref="TypeBody"/> is built.
/// </summary>
internal sealed class TypeWatch(
    ImmutableArray<OperationKind> kinds,
    Func<IOperation, bool> isSite,
    Func<TypeBody, IReadOnlyList<IOperation>, IEnumerable<Diagnostic>> judge)
{
    public void Start(SymbolStartAnalysisContext start)
    {
        if (start.Symbol is not INamedTypeSymbol { TypeKind: TypeKind.Class } type)
            return;

        var blocks = new ConcurrentQueue<(ISymbol, IOperation)>();
        var sites = new ConcurrentQueue<IOperation>();
        start.RegisterOperationBlockAction(context =>
        {
            foreach (var block in context.OperationBlocks)
                blocks.Enqueue((context.OwningSymbol, block));
        });
        start.RegisterOperationAction(
            context =>
            {
                if (isSite(context.Operation) && context.ContainingSymbol.ContainingType.Is(type) && IsUsers(context))
                    sites.Enqueue(context.Operation);
            },
            kinds);
        start.RegisterSymbolEndAction(end =>
        {
            if (sites.IsEmpty)
                return;

            var body = new TypeBody(type, blocks);
            foreach (var diagnostic in judge(body, [.. body.All.Where(new HashSet<IOperation>(sites).Contains)]))
                end.ReportDiagnostic(diagnostic);
        });
    }

    /// <summary>Generated code is read but not warned about, except what the user wrote in a Razor file.</summary>
    private static bool IsUsers(OperationAnalysisContext context) => !context.IsGeneratedCode
        || context.Operation.Syntax.GetLocation().GetMappedLineSpan().Path.EndsWith(".razor", StringComparison.Ordinal);
}
