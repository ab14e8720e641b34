using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;
using Microsoft.CodeAnalysis.Formatting;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Puts several statements where there was one, making a block if there is none.</summary>
internal static class StatementEdits
{
    /// <summary>Whether the expression is a whole statement, or the whole body of a void function.</summary>
    public static bool StandsAlone(IOperation operation) => operation.Parent is IExpressionStatementOperation
        && operation.Syntax.Parent is ExpressionStatementSyntax or ArrowExpressionClauseSyntax
            or LambdaExpressionSyntax;

    /// <summary>Replaces an expression that <see cref="StandsAlone"/>. The function sees earlier edits.</summary>
    public static void Expand(
        this SyntaxEditor editor, SyntaxNode expression, Func<ExpressionSyntax, List<StatementSyntax>> expand)
    {
        if (expression.Parent is ExpressionStatementSyntax statement)
        {
            editor.ExpandStatement(statement, current => expand(((ExpressionStatementSyntax)current).Expression));
            return;
        }

        var owner = expression.Parent is ArrowExpressionClauseSyntax arrow ? arrow.Parent! : expression.Parent!;
        editor.ReplaceNode(owner, (current, _) => WithBlock(current, Snippets.BlockOf(expand(BodyOf(current)))));
    }

    public static void ExpandStatement(
        this SyntaxEditor editor, StatementSyntax statement, Func<StatementSyntax, List<StatementSyntax>> expand)
    {
        var isInList = statement.Parent is BlockSyntax or SwitchSectionSyntax;
        var marker = new SyntaxAnnotation();
        editor.ReplaceNode(statement, (current, _) =>
        {
            var statements = expand((StatementSyntax)current);
            statements[0] = statements[0].WithLeadingTrivia(current.GetLeadingTrivia());
            statements[0] = statements[0].WithTrailingTrivia(current.GetTrailingTrivia());
            return Snippets.BlockOf(statements).WithAdditionalAnnotations(marker);
        });
        if (isInList)
            editor.ReplaceNode(statement.Parent!, (current, _) => Unwrap(current, marker));
    }

    public static ExpressionSyntax BodyOf(SyntaxNode owner) => (owner as LambdaExpressionSyntax)?.ExpressionBody
        ?? owner.ChildNodes().OfType<ArrowExpressionClauseSyntax>().Single().Expression;

    public static SyntaxNode WithBlock(SyntaxNode owner, BlockSyntax block)
    {
        var body = block.WithTrailingTrivia(owner.GetTrailingTrivia());
        SyntaxNode changed = owner switch
        {
            LambdaExpressionSyntax lambda => lambda.WithExpressionBody(null).WithBlock(body),
            AccessorDeclarationSyntax it => it.WithExpressionBody(null).WithSemicolonToken(default).WithBody(body),
            LocalFunctionStatementSyntax it => it.WithExpressionBody(null).WithSemicolonToken(default).WithBody(body),
            BaseMethodDeclarationSyntax it => it.WithExpressionBody(null).WithSemicolonToken(default).WithBody(body),
            _ => throw new ArgumentException($"A {owner.Kind()} has no body.", nameof(owner)),
        };
        return changed.WithAdditionalAnnotations(Formatter.Annotation);
    }

    private static SyntaxNode Unwrap(SyntaxNode list, SyntaxAnnotation marker)
    {
        var block = (BlockSyntax)list.GetAnnotatedNodes(marker).Single();
        var statements = block.Statements.Select(it => it.WithAdditionalAnnotations(Formatter.Annotation));
        return list.ReplaceNode(block, statements);
    }
}
