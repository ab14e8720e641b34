using System.IO.Compression;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>Records a consumer's run, and reports on it with the packed tool.</summary>
internal static class Night
{
    private static readonly Lazy<string> Tool = new(() =>
    {
        var folder = Path.Combine(Workspace.Shared.Folder, "tool");
        ZipFile.ExtractToDirectory(Path.Combine(Workspace.Shared.Feed, $"LeakCheck.Tool.{Workspace.Shared.Version}.nupkg"), folder);
        return Directory.GetFiles(folder, "LeakCheck.Tool.dll", SearchOption.AllDirectories).Single();
    });

    /// <summary>The variable that records into a run's results directory.</summary>
    public static (string Name, string Value) Recording(string results) => ("LEAKCHECK_RESULTS", Path.Combine(results, "night"));

    public static Dotnet Report(string results) =>
        Dotnet.Run(Workspace.Shared.Folder, Tool.Value, "report", Recording(results).Value, "--out", Path.Combine(results, "report"));
}
