using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Analyzers.Shared;

/// <summary>Finds the bodies and initializers of a type's members, in all its parts.</summary>
internal static class MemberCode
{
    private static readonly string[] GeneratedEndings = [".g.cs", ".Designer.cs"];

    public static bool IsGenerated(this SyntaxTree file) =>
        GeneratedEndings.Any(ending => file.FilePath.EndsWith(ending, StringComparison.Ordinal));

    /// <param name="type">The type.</param>
    /// <param name="model">The model of one of its files, which has bound some of that file already.</param>
    public static IEnumerable<(ISymbol Owner, IOperation Block)> Of(INamedTypeSymbol type, SemanticModel model)
    {
        var places = type.GetMembers().Select(Implementation)
            .SelectMany(member => member.DeclaringSyntaxReferences.Select(place => (Owner: member, Place: place)));
        foreach (var file in places.GroupBy(member => member.Place.SyntaxTree))
        {
#pragma warning disable RS1030 // Only for the other parts of a partial type that has something to judge.
            var own = file.Key == model.SyntaxTree ? model : model.Compilation.GetSemanticModel(file.Key);
#pragma warning restore RS1030
            foreach (var (owner, place) in file)
            {
                if (CodeOf(owner, place.GetSyntax()) is { } code && own.GetOperation(code) is { } block)
                    yield return (owner, block);
            }
        }
    }

    private static ISymbol Implementation(ISymbol member) =>
        (member as IMethodSymbol)?.PartialImplementationPart ?? member;

    private static SyntaxNode? CodeOf(ISymbol member, SyntaxNode declaration) => declaration switch
    {
        _ when member is IMethodSymbol { IsImplicitlyDeclared: false } => declaration,
        _ when member.IsImplicitlyDeclared => null,
        VariableDeclaratorSyntax variable => variable.Initializer,
        PropertyDeclarationSyntax property => property.Initializer,
        _ => null,
    };
}
