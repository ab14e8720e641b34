using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Formatting;
using Microsoft.CodeAnalysis.Simplification;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>New code, written as text with full type names. The editor shortens the names and lays it out.</summary>
internal static class Snippets
{
    private static readonly SymbolDisplayFormat Full = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public static string FullName(this ITypeSymbol type) =>
        type.WithNullableAnnotation(NullableAnnotation.NotAnnotated).ToDisplayString(Full);

    public static string DeclaredName(this ITypeSymbol type) => type.ToDisplayString(Full);

    public static string Escaped(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : $"@{name}";

    public static StatementSyntax Statement(string text) => Tidy(ParseStatement(text));

    public static MemberDeclarationSyntax Member(string text) => Tidy(ParseMemberDeclaration(text)!);

    public static TypeSyntax TypeName(string text) => Tidy(ParseTypeName(text));

    /// <summary>A statement in which the user's own expression, with its comments, stands for <c>__</c>.</summary>
    public static StatementSyntax Statement(string text, ExpressionSyntax expression) =>
        Fill(Statement(text), expression);

    public static T Fill<T>(T template, ExpressionSyntax expression)
        where T : SyntaxNode
    {
        var hole = template.DescendantNodes().OfType<IdentifierNameSyntax>()
            .First(name => name.Identifier.Text == "__");
        return template.ReplaceNode(hole, expression.WithTriviaFrom(hole));
    }

    public static BlockSyntax BlockOf(IEnumerable<StatementSyntax> statements) => Block(statements)
        .WithOpenBraceToken(Token(TriviaList(ElasticMarker), SyntaxKind.OpenBraceToken, TriviaList(ElasticLineFeed)))
        .WithAdditionalAnnotations(Formatter.Annotation);

    private static T Tidy<T>(T node)
        where T : SyntaxNode
    {
        var spaced = node.NormalizeWhitespace(eol: "\n", elasticTrivia: true);
        var names = spaced.DescendantNodesAndSelf()
            .Where(inner => inner is QualifiedNameSyntax or AliasQualifiedNameSyntax);
        var marked = spaced.ReplaceNodes(names, (_, name) => name.WithAdditionalAnnotations(Simplifier.Annotation));
        return marked.WithLeadingTrivia(ElasticMarker)
            .WithTrailingTrivia(node is TypeSyntax ? ElasticMarker : ElasticLineFeed)
            .WithAdditionalAnnotations(Formatter.Annotation);
    }
}
