using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>
/// The file on which to show a leak that has no line in the repository. GitHub refuses a whole SARIF file for one
/// result without a file.
/// </summary>
internal static class FallbackFile
{
    private static readonly string[] Patterns = ["*.sln", "*.slnx", "*.??proj", "README*"];
    private static readonly EnumerationOptions Listed = new() { IgnoreInaccessible = true };

    /// <summary>Where a baseline would be. GitHub also takes a file that is not there.</summary>
    public static FileLine Last { get; } = new("leaks.baseline.json", 1);

    /// <summary>The baseline, where the leak would be accepted, or else a main file of the repository.</summary>
    public static FileLine For(string? baseline, string folder)
    {
        var root = Checkout.Find(folder) ?? folder;
        var main = Patterns
            .SelectMany(pattern => Directory.GetFiles(root, pattern, Listed).Order(StringComparer.Ordinal));
        var file = main.Prepend(baseline).Where(File.Exists)
            .Select(path => Checkout.Relative(Path.GetFullPath(path!), [root]))
            .FirstOrDefault(Checkout.Contains);
        return FileLine.Of(file, 1) ?? Last;
    }
}
