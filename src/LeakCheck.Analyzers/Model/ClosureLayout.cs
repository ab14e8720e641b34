using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Analyzers.Model;

/// <summary>A variable that a function keeps alive without using it, and the function that does use it.</summary>
internal sealed record SharedCapture(ISymbol Variable, IOperation Sibling);

/// <summary>
/// How the compiler lays out closures. The captured variables of one scope share an object, and that object refers to
/// an outer scope's if any function needs both. <c>this</c> is a variable of the member's outermost scope.
/// </summary>
internal static class ClosureLayout
{
    /// <summary>The objects that a function holds only because another function captures them.</summary>
    public static List<SharedCapture> Extras(IOperation function)
    {
        var own = Variables(function);

        // A function that needs only `this` may become a plain method, and is not counted on to hold more.
        if (own.All(variable => variable is ITypeSymbol))
            return [];

        var root = function.Root();
        var others = root.Descendants().Where(other => other.IsFunction() && other != function)
            .Select(other => (Function: other, Variables: Variables(other)))
            .ToList();
        var held = own.Select(variable => ScopeOf(variable, root)).Distinct().ToList();
        for (var index = 0; index < held.Count; index++)
        {
            var inner = held[index];
            var linked = others.Select(other => other.Variables.Select(variable => ScopeOf(variable, root)).ToList())
                .Where(scopes => scopes.Contains(inner))
                .SelectMany(scopes => scopes.Where(scope => scope.Contains(inner)));
            held.AddRange([.. linked.Except(held)]);
        }

        var extras =
            from other in others
            from variable in other.Variables
            where variable.ValueType().IsObject() && !own.Any(variable.Is) && held.Contains(ScopeOf(variable, root))
            select new SharedCapture(variable, other.Function);
        return [.. extras.GroupBy(extra => extra.Variable, SymbolEqualityComparer.Default).Select(all => all.First())];
    }

    private static List<ISymbol> Variables(IOperation function) =>
        [.. Captures.Of(function).Select(use => use.Variable)];

    private static SyntaxNode ScopeOf(ISymbol variable, IOperation root)
    {
        var declaration = variable is ITypeSymbol ? null : variable.DeclaringSyntaxReferences.FirstOrDefault();
        var scopes = declaration?.GetSyntax().AncestorsAndSelf().Where(IsScope) ?? [];
        return scopes.FirstOrDefault(root.Syntax.Contains) ?? root.Syntax;
    }

    /// <summary>A function's body shares the scope of its parameters.</summary>
    private static bool IsScope(SyntaxNode node) => node switch
    {
        BlockSyntax => node.Parent is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax
            or BaseMethodDeclarationSyntax or AccessorDeclarationSyntax),
        _ => node is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or CommonForEachStatementSyntax
            or ForStatementSyntax or WhileStatementSyntax or UsingStatementSyntax or CatchClauseSyntax
            or SwitchSectionSyntax or SwitchExpressionArmSyntax,
    };
}
