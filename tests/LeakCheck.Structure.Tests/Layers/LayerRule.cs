using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Mono.Cecil;

namespace LeakCheck.Structure.Tests.Layers;

/// <summary>
/// Folders depend one way. Uses are read from the built assembly, since a qualified name or an inferred type shows in
/// no <c>using</c>. Folders are read from the source, since a public type's namespace does not tell its folder.
/// </summary>
internal static class LayerRule
{
    /// <param name="assembly">The built project.</param>
    /// <param name="files">Its sources, with paths of the form <c>src/Project/Folder/File.cs</c>.</param>
    /// <param name="table">What may use what.</param>
    public static List<string> Breaches(Stream assembly, IEnumerable<SyntaxTree> files, LayerTable table)
    {
        using var module = ModuleDefinition.ReadModule(assembly);
        var declared = files
            .SelectMany(file => TypesIn(file).Select(type => (Type: type, Folder: FolderOf(file))))
            .Distinct()
            .ToList();
        var folders = declared.ToLookup(entry => entry.Type, entry => entry.Folder);

        var unlisted =
            from folder in declared.Select(entry => entry.Folder).Distinct()
            where !table.Lists(folder)
            select $"The folder {folder} is not in the table of layers";
        var unbuilt =
            from entry in declared
            where module.GetType(entry.Type) is null
            select $"{entry.Type} is not in the built assembly";
        var backward =
            from user in module.Types
            from userFolder in folders[user.FullName]
            from used in TypeUses.Of(user)
            from usedFolder in folders[used]
            where !table.Allows(userFolder, usedFolder)
            select $"{userFolder}/{user.Name} uses {usedFolder}/{used.Split('.')[^1]}";
        return [.. unlisted, .. unbuilt, .. backward];
    }

    private static string FolderOf(SyntaxTree file) =>
        file.FilePath.Split('/') is [_, _, var folder, _, ..] ? folder : LayerTable.Root;

    /// <summary>The outermost types of a file, named as metadata names them.</summary>
    private static IEnumerable<string> TypesIn(SyntaxTree file) =>
        from space in file.GetRoot().ChildNodes().OfType<BaseNamespaceDeclarationSyntax>()
        from type in space.Members
        select $"{space.Name}.{NameOf(type)}";

    private static string NameOf(MemberDeclarationSyntax member) => member switch
    {
        TypeDeclarationSyntax type => WithArity(type.Identifier, type.Arity),
        DelegateDeclarationSyntax type => WithArity(type.Identifier, type.Arity),
        EnumDeclarationSyntax type => type.Identifier.Text,
        _ => throw new NotSupportedException($"{Sources.PlaceOf(member)} declares no type."),
    };

    private static string WithArity(SyntaxToken name, int arity) => arity == 0 ? name.Text : $"{name.Text}`{arity}";
}
