using LeakCheck.Analyzers.Model;
using LeakCheck.Analyzers.Rules;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>
/// Moves a callback into a static local function that is given what the callback uses. There it has a closure of its
/// own. Left in place, it could share one that holds the owner, however weakly it named the owner itself.
/// </summary>
internal sealed class LambdaFactory
{
    private readonly FixSite site;
    private readonly IDelegateCreationOperation creation;
    private readonly List<IOperation> uses;

    public LambdaFactory(FixSite site, IDelegateCreationOperation creation)
    {
        this.site = site;
        this.creation = creation;
        uses = [.. creation.Target.Descendants()
            .Where(use => !use.Ancestors().Any(outer => outer is INameOfOperation))];
    }

    public IMethodSymbol? Signature => (creation.Type as INamedTypeSymbol)?.DelegateInvokeMethod;

    /// <summary>Whether the callback does the same after the move.</summary>
    public bool CanMove => Statement is not null
        && ((CSharpParseOptions)site.Model.SyntaxTree.Options).LanguageVersion >= LanguageVersion.CSharp8
        && Signature?.Parameters.All(parameter => parameter.RefKind == RefKind.None) == true
        && (creation.Target is IAnonymousFunctionOperation || OwnMethod is not null)
        && !uses.Any(use => use.Syntax is BaseExpressionSyntax || IsOuterLocalFunction(use))
        && !uses.Any(StoresACallback)
        && Variables.All(CanCopy);

    /// <summary>Whether something that is copied could hold <c>this</c> in its turn.</summary>
    public bool CopiesADelegate => Variables.Any(variable => variable.ValueType()?.TypeKind == TypeKind.Delegate);

    private IMethodReferenceOperation? OwnMethod =>
        creation.Target is IMethodReferenceOperation { Method.MethodKind: MethodKind.Ordinary } method
        && method.Instance.IsThis() ? method : null;

    private List<ISymbol> Variables => [.. uses
        .Where(use => use is ILocalReferenceOperation { Local.IsConst: false } or IParameterReferenceOperation)
        .Select(use => use.Symbol()!)
        .Where(variable => !IsInside(variable))
        .Distinct(SymbolEqualityComparer.Default)];

    /// <summary>The statement after which the function goes.</summary>
    private IOperation? Statement => creation.Ancestors()
        .FirstOrDefault(outer => outer.Parent is IExpressionStatementOperation && StatementEdits.StandsAlone(outer));

    public void Move(DocumentEditor editor, FreshNames names, bool weakly)
    {
        var function = names.Plain(weakly ? "Weakly" : "Callback");
        var (owner, self) = (names.Unused("owner"), names.Unused("self"));
        var parameters = Variables.Select(it => $"{TypeAtUse(it)} {Snippets.Escaped(it.Name)}").ToList();
        var arguments = Variables.Select(it => Snippets.Escaped(it.Name)).ToList();
        var weakType = $"global::System.WeakReference<{site.Type.FullName()}>";
        if (uses.Any(use => use.IsThis()) || weakly)
        {
            parameters.Insert(0, weakly ? $"{weakType} {owner}" : $"{site.Type.FullName()} {self}");
            arguments.Insert(0, weakly ? $"new {weakType}(this)" : "this");
        }

        var callback = Rewritten(self);
        if (weakly)
            callback = Guarded(callback, $"if (!{owner}.TryGetTarget(out var {self})) return;");

        var header = $"static {creation.Type!.FullName()} {function}({string.Join(", ", parameters)})";
        var factory = Snippets.Statement($"{header} => __;", callback);
        var call = (ExpressionStatementSyntax)Snippets.Statement($"{function}({string.Join(", ", arguments)});");
        editor.ReplaceNode(creation.Target.Syntax, call.Expression.WithTriviaFrom(creation.Target.Syntax));
        editor.Expand(Statement!.Syntax, current => [Snippets.Statement("__;", current), factory]);
    }

    private static AnonymousFunctionExpressionSyntax Guarded(AnonymousFunctionExpressionSyntax callback, string guard)
    {
        var statements = callback.Block?.Statements
            ?? SingletonList(Snippets.Statement("__;", callback.ExpressionBody!));
        var block = Snippets.BlockOf(statements.Insert(0, Snippets.Statement(guard)));
        return callback.WithExpressionBody(null).WithBlock(block);
    }

    /// <summary>A variable that is known not to be null here is not null in the function either.</summary>
    private string TypeAtUse(ISymbol variable)
    {
        var use = uses.First(it => it.Symbol().Is(variable)).Syntax;
        var mayBeNull = site.Model.GetTypeInfo(use).Nullability.FlowState == NullableFlowState.MaybeNull;
        return mayBeNull ? variable.ValueType()!.DeclaredName() : variable.ValueType()!.FullName();
    }

    private AnonymousFunctionExpressionSyntax Rewritten(string self)
    {
        if (OwnMethod is { } method)
        {
            var list = string.Join(", ", method.Method.Parameters.Select(it => Snippets.Escaped(it.Name)));
            var name = method.Syntax is MemberAccessExpressionSyntax access ? access.Name : method.Syntax;
            return (AnonymousFunctionExpressionSyntax)ParseExpression($"({list}) => {self}.{name}({list})");
        }

        var receivers = uses.Where(use => use is IInstanceReferenceOperation && use.IsThis())
            .Where(use => use.Parent?.Symbol() is not IMethodSymbol { MethodKind: MethodKind.LocalFunction })
            .Select(use => use.Syntax)
            .Where(node => node is ThisExpressionSyntax or SimpleNameSyntax);
        return (AnonymousFunctionExpressionSyntax)creation.Target.Syntax.ReplaceNodes(
            receivers,
            (node, _) => ParseExpression(node is ThisExpressionSyntax ? self : $"{self}.{node}").WithTriviaFrom(node));
    }

    /// <summary>Such a callback may hold the owner in its turn, and no rule would see that after the move.</summary>
    private static bool StoresACallback(IOperation use) =>
        use is IDelegateCreationOperation inner && Callbacks.TargetHoldsThis(inner.Target)
        && inner.Ancestors().TakeWhile(user => !user.IsFunction()).Any(user =>
            EventChange.Of(user) is not null || CallbackStore.Of(user) is not null || SubscriptionRule.IsSite(user));

    private bool IsInside(ISymbol symbol) =>
        creation.Target is IAnonymousFunctionOperation lambda && Captures.IsDeclaredIn(symbol, lambda.Symbol);

    private bool IsOuterLocalFunction(IOperation use) =>
        use.Symbol() is IMethodSymbol { MethodKind: MethodKind.LocalFunction } function
        && !function.IsStatic && !IsInside(function);

    /// <summary>A copy is as good as the variable if nothing assigns to it, and its type can be written.</summary>
    private bool CanCopy(ISymbol variable) =>
        variable.ValueType()?.ToDisplayString().Contains("<anonymous") == false
        && !creation.Root().Descendants().Any(use => use.Symbol().Is(variable) && use.IsWritten());
}
