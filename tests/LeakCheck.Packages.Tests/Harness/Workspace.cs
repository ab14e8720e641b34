using System.Xml.Linq;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>
/// A folder outside the checkout with freshly packed packages and a NuGet cache of its own. The packages have a version
/// that no other feed or cache can hold, so a stale one is never installed in their place.
/// </summary>
internal sealed class Workspace
{
    private static readonly Lazy<Workspace> Packed = new(() => new Workspace());
    private static readonly Lazy<DirectoryInfo> Temporary = new(() => Directory.CreateTempSubdirectory("leakcheck-"));

    private Workspace()
    {
        Directory.CreateDirectory(Folder);
        File.Copy(Path.Combine(Checkout.Root, "global.json"), Path.Combine(Folder, "global.json"));
        new XElement(
            "configuration",
            Section("config", "globalPackagesFolder", Path.Combine(Folder, "cache")),
            Section("fallbackPackageFolders", "user", Checkout.PackageRoot),
            Section("packageSources", "packed", Feed)).Save(Path.Combine(Folder, "NuGet.Config"));

        // A restore that saw the version would write it into the checkout.
        Dotnet.Require(Checkout.Root, "restore", "LeakCheck.sln");
        Dotnet.Require(Checkout.Root, "pack", "LeakCheck.sln", "--no-restore", "--output", Feed, $"-property:PackageVersion={Version}");
    }

    public static Workspace Shared => Packed.Value;

    public string Folder { get; } = Path.Combine(Temporary.Value.FullName, "café menu");

    public string Feed => Path.Combine(Folder, "feed");

    public string Version { get; } = $"0.0.0-test{DateTime.UtcNow.Ticks}";

    public static void Delete()
    {
        try
        {
            if (Temporary.IsValueCreated)
                Temporary.Value.Delete(recursive: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // On Windows the compiler server can still have an analyzer open.
            TestContext.Progress.WriteLine($"Could not delete {Temporary.Value}: {exception.Message}");
        }
    }

    private static XElement Section(string name, string key, string value) =>
        new(name, new XElement("add", new XAttribute("key", key), new XAttribute("value", value)));
}
