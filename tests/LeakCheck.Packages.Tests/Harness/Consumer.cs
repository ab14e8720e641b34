using System.Text.Json;
using System.Xml.Linq;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>A user's test project: created in the <see cref="Workspace"/> and built when first needed.</summary>
internal sealed class Consumer
{
    private readonly Lazy<Dotnet> build;

    // A run under coverage rewrites the output, so a project has one run at a time.
    private readonly Lock running = new();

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

    /// <summary>
    /// The SDK's template from which the project is made, in the language of its one source file. It then has only the
    /// template's references and properties.
    /// </summary>
    public string? Template { get; init; }

    /// <summary>The projects that it references.</summary>
    public Consumer[] Projects { get; init; } = [];

    public string Configuration { get; init; } = "Debug";

    /// <summary>MSBuild properties, as <c>name=value</c>.</summary>
    public string[] Properties { get; init; } = [];

    /// <summary>The assets of <see cref="Package"/> that the project refuses.</summary>
    public string? ExcludeAssets { get; init; }

    public string BuildOutput => build.Value.Output;

    public string Folder => Path.Combine(Workspace.Shared.Folder, Name);

    private IEnumerable<string> SourceFiles => Sources.SelectMany(Checkout.ConsumerSources);

    /// <summary>The extension of its source files.</summary>
    private string Language => Path.GetExtension(SourceFiles.FirstOrDefault()) ?? ".cs";

    private string ProjectFile => Path.Combine(Folder, $"Shop.Tests{Language}proj");

    /// <summary>An assembly in the project's output.</summary>
    public BuiltAssembly Output(string name = "Shop.Tests")
    {
        _ = build.Value;
        return BuiltAssembly.Read(Path.Combine(Folder, "bin", Configuration, "net10.0", $"{name}.dll"));
    }

    /// <summary>Builds again over the last build, with a property given as <c>name=value</c>.</summary>
    public void BuildAgain(string property)
    {
        _ = build.Value;
        Dotnet.Require(Folder, "build", "--no-restore", "--configuration", Configuration, $"-property:{property}");
    }

    public TestRun DotnetTest(params string[] options) => Run(["test", "--no-build", "--configuration", Configuration, "--logger", "trx", .. options]);

    /// <summary>Starts the project as the executable that Microsoft.Testing.Platform makes of it.</summary>
    public TestRun Execute(params string[] options) => Run([Path.Combine("bin", Configuration, "net10.0", "Shop.Tests.dll"), .. options]);

    /// <summary>Runs <c>CrashTests</c>, which end their process in the way named, and returns the results folder.</summary>
    public string Crash(string way, bool underVsTest)
    {
        _ = build.Value;
        var results = Path.Combine(Folder, "TestResults", Guid.NewGuid().ToString("N"));
        var assembly = Path.Combine("bin", Configuration, "net10.0", "Shop.Tests.dll");
        string[] command = underVsTest ? ["test", assembly, "--filter", "FullyQualifiedName~CrashTests"] : [assembly];
        lock (running)
            Dotnet.Run(Folder, command, [Night.Recording(results), ("SHOP_CRASH", way)]);
        return results;
    }

    /// <summary>Publishes the project, moves the output elsewhere and tests it there.</summary>
    public TestRun PublishAndTest(params string[] options)
    {
        _ = build.Value;
        lock (running)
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

    private static XElement Item(string type, string include) => new(type, new XAttribute("Include", include));

    /// <summary>Avalonia depends on this package, whose build task sends telemetry.</summary>
    private XElement? AvaloniaTelemetryOff()
    {
        if (!Array.Exists(References, package => package.StartsWith("Avalonia", StringComparison.Ordinal)))
            return null;

        var reference = Reference("Avalonia.BuildServices/11.3.2");
        reference.SetAttributeValue(nameof(ExcludeAssets), "all");
        return reference;
    }

    private TestRun Run(string[] arguments)
    {
        _ = build.Value;
        var results = Path.Combine(Folder, "TestResults", Guid.NewGuid().ToString("N"));
        lock (running)
        {
            var command = Dotnet.Run(Folder, [.. arguments, "--results-directory", results], [Night.Recording(results)]);
            return new TestRun(command, results);
        }
    }

    private Dotnet CreateAndBuild()
    {
        if (Template is null)
            Create();
        else
            CreateFromTemplate(Template);
        return Dotnet.Require(Folder, "build", "--configuration", Configuration);
    }

    /// <summary>Does what the README tells a new user to, and writes over the template's example test.</summary>
    private void CreateFromTemplate(string template)
    {
        var language = Language switch { ".vb" => "VB", ".fs" => "F#", _ => "C#" };
        Directory.CreateDirectory(Folder);
        Dotnet.Require(
            Folder, "new", template, "--language", language, "--name", "Shop.Tests", "--output", ".", "--no-restore",
            "--no-update-check");
        Dotnet.Require(Folder, "add", "package", Package, "--version", Workspace.Shared.Version);

        var example = Directory.GetFiles(Folder, $"*{Language}")
            .Single(file => Path.GetFileNameWithoutExtension(file) is "UnitTest1" or "Test1" or "Tests");
        File.Copy(SourceFiles.Single(), example, overwrite: true);
    }

    private void Create()
    {
        foreach (var project in Projects)
            project.Create();

        Directory.CreateDirectory(Folder);
        foreach (var source in SourceFiles)
            File.Copy(source, Path.Combine(Folder, Path.GetFileName(source)));

        // F# compiles only the files that its project lists.
        var listed = SourceFiles.Where(_ => Language == ".fs").Select(file => Item("Compile", Path.GetFileName(file)));
        var projects = Projects.Select(project => Item("ProjectReference", project.ProjectFile));
        string[] properties = ["TargetFramework=net10.0", "ImplicitUsings=enable", "Nullable=enable", "TreatWarningsAsErrors=true", "NuGetAudit=false", .. Properties];
        var leakCheck = Reference($"{Package}/{Workspace.Shared.Version}");
        leakCheck.SetAttributeValue(nameof(ExcludeAssets), ExcludeAssets);
        var packages = References.Select(Reference).Append(leakCheck).Append(AvaloniaTelemetryOff());
        new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement("PropertyGroup", properties.Select(property => property.Split('=')).Select(pair => new XElement(pair[0], pair[1]))),
            new XElement("ItemGroup", packages, projects, listed)).Save(ProjectFile);
    }
}
