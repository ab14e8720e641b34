using System.Reflection;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>Where the build of these tests found things.</summary>
internal static class Checkout
{
    public static string Root { get; } = Metadata("RepositoryRoot");

    /// <summary>The user's own NuGet cache.</summary>
    public static string PackageRoot { get; } = Metadata("PackageRoot");

    /// <summary>The source files of a folder under <c>Consumer</c>, or the one file that <paramref name="path"/> names.</summary>
    public static string[] ConsumerSources(string path)
    {
        var full = Path.Combine(Root, "tests", "LeakCheck.Packages.Tests", "Consumer", path);
        return File.Exists(full) ? [full] : Directory.GetFiles(full, "*.cs");
    }

    private static string Metadata(string key) =>
        typeof(Checkout).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == key).Value!;
}
