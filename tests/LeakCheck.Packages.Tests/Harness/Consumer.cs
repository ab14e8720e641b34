using System.Text.Json;
using System.Xml.Linq;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>A user's test project: created in the <see cref="Workspace"/> and built when first needed.</summary>
internal sealed class Consumer
{
    private readonly Lazy<Dotnet> build;

    public Consumer(string name)
    {
        Name = name;
        build = new Lazy<Dotnet>(CreateAndBuild);
    }

    public string Name { get; }

    /// <summary>The one LeakCheck package that the project installs.</summary>
    public required string Package { get; init; }

    /// <summary>Its other packages, as <c>name/version</c>.</summary>
    public required string[] References { get; init; }

    /// <summary>Folders and files under <c>Consumer</c>.</summary>
    public required string[] Sources { get; init; }

    public string Configuration { get; init; } = "Debug";

    /// <summary>MSBuild properties, as <c>name=value</c>.</summary>
    public string[] Properties { get; init; } = [];

    /// <summary>The assets of <see cref="Package"/> that the project refuses.</summary>
    public string? ExcludeAssets { get; init; }

    public string BuildOutput => build.Value.Output;

    private string Folder => Path.Combine(Workspace.Shared.Folder, Name);

    public TestRun DotnetTest(params string[] options) => Run(["test", "--no-build", "--configuration", Configuration, "--logger", "trx", .. options]);

    /// <summary>Starts the project as the executable that Microsoft.Testing.Platform makes of it.</summary>
    public TestRun Execute(string trxOption) => Run([Path.Combine("bin", Configuration, "net10.0", "Shop.Tests.dll"), trxOption]);

    /// <summary>Publishes the project, moves the output elsewhere and tests it there.</summary>
    public TestRun PublishAndTest(params string[] options)
    {
        _ = build.Value;
        Dotnet.Require(Folder, "publish", "--no-build", "--configuration", Configuration, "--output", "published");
        var moved = Path.Combine(Workspace.Shared.Folder, $"{Name} deployed");
        Directory.Move(Path.Combine(Folder, "published"), moved);
        return Run(["test", Path.Combine(moved, "Shop.Tests.dll"), "--logger", "trx", .. options]);
    }

    /// <summary>The packages that NuGet installed because of <paramref name="package"/>, and the assemblies it lets the project use.</summary>
    public (string[] Dependencies, string[] Assemblies) Installed(string package)
    {
        _ = build.Value;
        using var assets = JsonDocument.Parse(File.ReadAllText(Path.Combine(Folder, "obj", "project.assets.json")));
        var entry = assets.RootElement.GetProperty("targets").EnumerateObject().Single().Value.GetProperty($"{package}/{Workspace.Shared.Version}");
        string[] Names(string section) => entry.TryGetProperty(section, out var list) ? [.. list.EnumerateObject().Select(item => Path.GetFileName(item.Name))] : [];
        return (Names("dependencies"), [.. Names("compile").Union(Names("runtime"))]);
    }

    public override string ToString() => Name;

    private static XElement Reference(string package) =>
        new("PackageReference", new XAttribute("Include", package.Split('/')[0]), new XAttribute("Version", package.Split('/')[1]));

    private TestRun Run(string[] arguments)
    {
        _ = build.Value;
        var results = Path.Combine(Folder, "TestResults", Guid.NewGuid().ToString("N"));
        return new TestRun(Dotnet.Run(Folder, [.. arguments, "--results-directory", results]), results);
    }

    private Dotnet CreateAndBuild()
    {
        Directory.CreateDirectory(Folder);
        foreach (var source in Sources.SelectMany(Checkout.ConsumerSources))
            File.Copy(source, Path.Combine(Folder, Path.GetFileName(source)));

        string[] properties = ["TargetFramework=net10.0", "ImplicitUsings=enable", "Nullable=enable", "TreatWarningsAsErrors=true", "NuGetAudit=false", .. Properties];
        var leakCheck = Reference($"{Package}/{Workspace.Shared.Version}");
        leakCheck.SetAttributeValue(nameof(ExcludeAssets), ExcludeAssets);
        new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement("PropertyGroup", properties.Select(property => property.Split('=')).Select(pair => new XElement(pair[0], pair[1]))),
            new XElement("ItemGroup", References.Select(Reference), leakCheck)).Save(Path.Combine(Folder, "Shop.Tests.csproj"));
        return Dotnet.Require(Folder, "build", "--configuration", Configuration);
    }
}
