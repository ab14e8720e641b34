using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;
using Microsoft.CodeAnalysis.Simplification;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace LeakCheck.TestAnalyzers;

/// <summary>Awaits a check, and makes its test <c>async Task</c> if it is not.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(AwaitCheckFix))]
[System.Composition.Shared]
internal sealed class AwaitCheckFix() : SolutionFix("Await the check", CheckRules.NotAwaited)
{
    protected override bool CanFix(FixSite site) =>
        Dropped(site) is not null
        && !site.Operation.Ancestors().Any(outer => outer is ILockOperation)
        && (OwnerOf(site) is { IsAsync: true } || CanBecomeAsync(site));

    protected override async Task FixAsync(SolutionEditor editor, IReadOnlyList<FixSite> sites, CancellationToken token)
    {
        foreach (var method in sites.GroupBy(site => site.Operation.Root().Syntax))
        {
            var document = await editor.GetDocumentEditorAsync(method.First().Document.Id, token).ConfigureAwait(false);
            foreach (var site in method)
                document.ReplaceNode(Dropped(site)!, (current, _) => Awaited(current));
            if (method.Any(site => OwnerOf(site) is { IsAsync: false }))
                document.ReplaceNode(method.Key, (current, _) => MadeAsync((MethodDeclarationSyntax)current));
        }
    }

    private static IMethodSymbol? OwnerOf(FixSite site) =>
        site.Model.GetEnclosingSymbol(site.Operation.Syntax.SpanStart) as IMethodSymbol;

    /// <summary>A runner awaits a test, which has an attribute. The callers of a helper would drop its task.</summary>
    private static bool CanBecomeAsync(FixSite site) =>
        OwnerOf(site) is { MethodKind: MethodKind.Ordinary, ReturnsVoid: true } test
        && test is { IsOverride: false, IsVirtual: false }
        && !test.GetAttributes().IsEmpty
        && test.Parameters.All(parameter => parameter.RefKind == RefKind.None);

    /// <summary>The expression, or the declaration of an unused variable, that drops the task.</summary>
    private static SyntaxNode? Dropped(FixSite site)
    {
        var task = (site.Operation.Access() ?? site.Operation).Outermost();
        return task.Parent switch
        {
            IExpressionStatementOperation => task.Syntax,
            ISimpleAssignmentOperation { Parent: IExpressionStatementOperation } discard => discard.Syntax,
            _ => task.Syntax.FirstAncestorOrSelf<StatementSyntax>() is LocalDeclarationStatementSyntax
            { Declaration.Variables.Count: 1 } declaration ? declaration : null,
        };
    }

    private static SyntaxNode Awaited(SyntaxNode dropped)
    {
        SyntaxNode awaited = dropped switch
        {
            LocalDeclarationStatementSyntax it =>
                ExpressionStatement(Await(it.Declaration.Variables[0].Initializer!.Value)),
            AssignmentExpressionSyntax discard => Await(discard.Right),
            _ => Await((ExpressionSyntax)dropped),
        };
        return awaited.WithTriviaFrom(dropped);
    }

    private static AwaitExpressionSyntax Await(ExpressionSyntax task) =>
        AwaitExpression(Token(SyntaxKind.AwaitKeyword).WithTrailingTrivia(Space), task.WithoutTrivia());

    private static MethodDeclarationSyntax MadeAsync(MethodDeclarationSyntax method)
    {
        var task = ParseTypeName("global::System.Threading.Tasks.Task")
            .WithAdditionalAnnotations(Simplifier.Annotation);
        return method
            .AddModifiers(Token(method.ReturnType.GetLeadingTrivia(), SyntaxKind.AsyncKeyword, TriviaList(Space)))
            .WithReturnType(task.WithTrailingTrivia(method.ReturnType.GetTrailingTrivia()));
    }
}
