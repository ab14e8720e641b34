using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Analyzers.Model;

/// <summary>One use, inside a function, of something from outside it.</summary>
/// <param name="Variable">The variable or parameter. The type stands for <c>this</c>.</param>
/// <param name="Use">Where it is used.</param>
internal sealed record CapturedUse(ISymbol Variable, IOperation Use);

/// <summary>What the source of a lambda or local function takes from around it.</summary>
internal static class Captures
{
    public static IMethodSymbol SymbolOf(IOperation function) =>
        (function as IAnonymousFunctionOperation)?.Symbol ?? ((ILocalFunctionOperation)function).Symbol;

    public static string NameOf(ISymbol variable) => variable is ITypeSymbol ? "this" : variable.Name;

    /// <summary>The lambda, or the local function, of which a delegate is made.</summary>
    public static IOperation? FunctionOf(IOperation target) =>
        target is IAnonymousFunctionOperation ? target : LocalFunctionNamedBy(target);

    /// <summary>The first use of each captured variable, counting the local functions that are called.</summary>
    public static List<CapturedUse> Of(IOperation function)
    {
        var self = SymbolOf(function);
        var reached = new List<IOperation> { function };
        var found = new List<CapturedUse>();
        for (var index = 0; index < reached.Count; index++)
        {
            foreach (var use in reached[index].Descendants())
            {
                if (LocalFunctionNamedBy(use) is { } called && !reached.Contains(called))
                    reached.Add(called);
                else if (VariableOf(use, self) is { } variable && IsOutside(variable, self, SymbolOf(reached[index])))
                    found.Add(new CapturedUse(variable, use));
            }
        }

        return [.. found.GroupBy(use => use.Variable, SymbolEqualityComparer.Default).Select(same => same.First())];
    }

    public static bool IncludeThis(IOperation function) => Of(function).Any(use => use.Variable is ITypeSymbol);

    public static bool IsOfPrimaryConstructor(IParameterSymbol parameter) => parameter.DeclaringSyntaxReferences
        .Any(declaration => declaration.GetSyntax().Parent?.Parent is TypeDeclarationSyntax);

    /// <summary>Whether a parameter or variable belongs to the function, or to one inside it.</summary>
    public static bool IsDeclaredIn(ISymbol variable, IMethodSymbol function)
    {
        var owner = variable.ContainingSymbol;
        while (owner is IMethodSymbol && !owner.Is(function))
            owner = owner.ContainingSymbol;
        return owner.Is(function);
    }

    private static bool IsOutside(ISymbol variable, IMethodSymbol function, IMethodSymbol called) =>
        !IsDeclaredIn(variable, function) && !IsDeclaredIn(variable, called);

    private static ISymbol? VariableOf(IOperation use, IMethodSymbol function)
    {
        var variable = use switch
        {
            ILocalReferenceOperation { Local.IsConst: false } local => local.Local,
            IParameterReferenceOperation parameter when IsKeptInAField(parameter) => function.ContainingType,
            IParameterReferenceOperation parameter => parameter.Parameter,
            IInstanceReferenceOperation when use.IsThis() && !NamesLocalFunction(use.Parent) => function.ContainingType,
            _ => (ISymbol?)null,
        };
        return variable is null || use.Ancestors().Any(outer => outer is INameOfOperation) ? null : variable;
    }

    /// <summary>Outside initializers, a primary constructor's parameter is a field of <c>this</c>.</summary>
    private static bool IsKeptInAField(IParameterReferenceOperation use) =>
        use.Parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor }
        && IsOfPrimaryConstructor(use.Parameter)
        && use.Root() is not (ISymbolInitializerOperation or { Syntax: TypeDeclarationSyntax });

    private static bool NamesLocalFunction(IOperation? use) =>
        use?.Symbol() is IMethodSymbol { MethodKind: MethodKind.LocalFunction };

    private static ILocalFunctionOperation? LocalFunctionNamedBy(IOperation use) => NamesLocalFunction(use)
        ? use.Root().Descendants().OfType<ILocalFunctionOperation>().FirstOrDefault(it => it.Symbol.Is(use.Symbol()))
        : null;
}
