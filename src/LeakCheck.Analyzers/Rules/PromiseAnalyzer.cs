using LeakCheck.Analyzers.Model;
using Microsoft.CodeAnalysis.Diagnostics;

namespace LeakCheck.Analyzers.Rules;

/// <summary>Enforces <c>[CapturesOnly]</c> and <c>[DoesNotEscape]</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class PromiseAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(ProductRules.UnlistedCapture, ProductRules.Escapes);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(CheckCaptures, OperationKind.AnonymousFunction, OperationKind.LocalFunction);
        context.RegisterOperationAction(CheckEscape, OperationKind.ParameterReference);
    }

    private static void CheckCaptures(OperationAnalysisContext context)
    {
        var function = context.Operation;
        var list = Captures.SymbolOf(function).GetAttributes()
            .FirstOrDefault(attribute => attribute.AttributeClass.IsNamed("LeakCheck", "CapturesOnlyAttribute"));
        if (list is null)
            return;

        var allowed = list.ConstructorArguments
            .Where(names => names is { Kind: TypedConstantKind.Array, IsNull: false })
            .SelectMany(names => names.Values.Select(name => name.Value as string))
            .ToList();
        foreach (var (variable, use) in Captures.Of(function))
            Report(use, variable, variable is ITypeSymbol && use.Text() != "this" ? $" to reach '{use.Text()}'" : "");
        foreach (var (variable, sibling) in ClosureLayout.Extras(function))
            Report(function, variable, $" in the closure that it shares with '{sibling.Text()}'");

        void Report(IOperation place, ISymbol variable, string reason)
        {
            if (!allowed.Contains(Captures.NameOf(variable)))
                context.ReportDiagnostic(ProductRules.UnlistedCapture.At(place, Captures.NameOf(variable), reason));
        }
    }

    private static void CheckEscape(OperationAnalysisContext context)
    {
        var use = (IParameterReferenceOperation)context.Operation;
        if (EscapeRule.IsPromised(use.Parameter) && EscapeRule.HolderOf(use) is { } holder)
            context.ReportDiagnostic(ProductRules.Escapes.At(use, use.Parameter.Name, holder));
    }
}
