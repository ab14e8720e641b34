using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Structure.Tests.Names;

/// <summary>One name means one type, so that a search for it finds one thing.</summary>
internal static class TypeNameRule
{
    /// <summary>
    /// Each name that means several types, with their places. Public types may share one, as each test framework's
    /// attribute does, since a released name cannot change.
    /// </summary>
    public static IEnumerable<string> Collisions(IEnumerable<SyntaxTree> files) =>
        from type in files.SelectMany(file => file.GetRoot().DescendantNodes()).OfType<MemberDeclarationSyntax>()
        where NameOf(type) is not null && !WithOuterTypes(type).Any(IsPrivate)
        group type by NameOf(type) into namesakes
        where namesakes.DistinctBy(IdentityOf).Count() > 1 && !namesakes.All(IsPublic)
        select $"{namesakes.Key}: {string.Join(", ", namesakes.Select(Sources.PlaceOf))}";

    private static string? NameOf(SyntaxNode node) => node switch
    {
        BaseTypeDeclarationSyntax { Identifier.Text: not "" } type => type.Identifier.Text,
        DelegateDeclarationSyntax type => type.Identifier.Text,
        _ => null,
    };

    /// <summary>The same for the parts of a partial type, and for a type and its generic form beside it.</summary>
    private static string IdentityOf(MemberDeclarationSyntax type)
    {
        var project = type.SyntaxTree.FilePath.Split('/').Take(2);
        var namespaces = type.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Select(space => $"{space.Name}");
        return string.Join('/', [.. project, .. namespaces, .. WithOuterTypes(type).Select(NameOf)]);
    }

    private static IEnumerable<MemberDeclarationSyntax> WithOuterTypes(MemberDeclarationSyntax type) =>
        type.Ancestors().OfType<BaseTypeDeclarationSyntax>().Prepend(type);

    private static bool IsPrivate(MemberDeclarationSyntax type) => type.Modifiers.Any(SyntaxKind.PrivateKeyword);

    private static bool IsPublic(MemberDeclarationSyntax type) =>
        WithOuterTypes(type).All(part => part.Modifiers.Any(SyntaxKind.PublicKeyword));
}
