using System.Runtime.CompilerServices;

namespace LeakCheck.Manual.Tests;

/// <summary>The files of the checkout that these tests were built from.</summary>
internal static class Repository
{
    public static string Root => Path.GetFullPath(Path.Combine(Here(), "..", ".."));

    /// <summary>The source of this project's examples and of the classes that they use.</summary>
    public static IEnumerable<string> Sources => ((string[])["Examples", "Shop"])
        .SelectMany(folder => Directory.GetFiles(Path.Combine(Here(), folder), "*.cs"));

    public static string Read(string path) => File.ReadAllText(Path.Combine(Root, path)).ReplaceLineEndings("\n");

    private static string Here([CallerFilePath] string file = "") => Path.GetDirectoryName(file)!;
}
