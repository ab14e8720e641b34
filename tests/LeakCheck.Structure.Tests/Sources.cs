using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LeakCheck.Structure.Tests;

/// <summary>The product's source files, named from the root of the repository.</summary>
internal static class Sources
{
    private static readonly Lazy<IReadOnlyList<SyntaxTree>> Parsed = new(ParseProduct);

    public static IReadOnlyList<SyntaxTree> Product => Parsed.Value;

    public static SyntaxTree Parse(string text, string path = "Sample.cs") =>
        CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(LanguageVersion.Preview), path);

    public static string PlaceOf(SyntaxNode node) =>
        $"{node.SyntaxTree.FilePath}:{node.GetLocation().GetLineSpan().StartLinePosition.Line + 1}";

    private static List<SyntaxTree> ParseProduct()
    {
        var root = FindRoot();
        var paths = Directory.EnumerateFiles(Path.Combine(root, "src"), "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(path => path.Split('/') is not [_, _, "bin" or "obj", ..])
            .Order(StringComparer.Ordinal);
        return [.. paths.Select(path => Parse(File.ReadAllText(Path.Combine(root, path)), path))];
    }

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "LeakCheck.sln")))
                return folder.FullName;
        }

        throw new DirectoryNotFoundException($"No folder above {AppContext.BaseDirectory} holds LeakCheck.sln.");
    }
}
