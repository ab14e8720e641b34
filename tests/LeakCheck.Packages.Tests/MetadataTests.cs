using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text;
using System.Xml.Linq;
using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>What every package says of itself, and what it must not give away.</summary>
[TestFixtureSource(nameof(Ids))]
internal sealed class MetadataTests(string id)
{
    private Dictionary<string, byte[]> files = null!;

    private static IEnumerable<string> Ids =>
        from project in Directory.GetDirectories(Path.Combine(Checkout.Root, "src")).SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
        where File.ReadAllText(project).Contains("<IsPackable>true", StringComparison.Ordinal)
        select Path.GetFileNameWithoutExtension(project);

    private IEnumerable<string> Assemblies => files.Keys.Where(name => name.EndsWith(".dll", StringComparison.Ordinal));

    [OneTimeSetUp]
    public void Unpack() => files = FilesOf(id);

    [Test]
    public void It_has_an_icon_and_says_that_it_has_no_licence()
    {
        Assert.That(files.Keys, Does.Contain(Metadata("icon")!.Value));
        Assert.That(Metadata("license"), Is.Null);
        Assert.That(Text("README.md"), Does.Contain("no licence"));
    }

    [Test]
    public void It_names_its_commit()
    {
        Assume.That(Path.Exists(Path.Combine(Checkout.Root, ".git")));

        Assert.That(Metadata("repository")?.Attribute("commit")?.Value, Does.Match("^[0-9a-f]{40,}$"));
        Assert.That(Metadata("repository")!.Attribute("url")?.Value, Is.Null.Or.StartWith("https://"));
    }

    [Test]
    public void No_file_has_a_path_of_the_machine_that_built_it()
    {
        var paths = new[] { Checkout.Root + "src", Checkout.PackageRoot };
        var patterns = paths.SelectMany(path => new[] { Encoding.UTF8.GetBytes(path), Encoding.Unicode.GetBytes(path) }).ToList();

        var telling = files.Where(file => patterns.Exists(pattern => file.Value.AsSpan().IndexOf(pattern) >= 0));

        Assert.That(telling.Select(file => file.Key), Is.Empty);
    }

    [Test]
    public void Each_of_our_assemblies_has_symbols_with_paths_from_the_repositorys_root()
    {
        Assert.That(Assemblies.Where(IsOurs), Is.Not.Empty);
        foreach (var assembly in Assemblies.Where(IsOurs))
        {
            using var symbols = SymbolsOf(assembly);
            var reader = symbols.GetMetadataReader();
            var sources = reader.Documents.Select(document => reader.GetString(reader.GetDocument(document).Name));

            Assert.That(sources, Is.Not.Empty.And.All.StartWith("/_"), assembly);
        }
    }

    [Test]
    public void Each_bundled_assembly_is_in_the_notices()
    {
        var bundled = Assemblies.Where(assembly => !IsOurs(assembly)).Select(Path.GetFileName).Distinct();
        var notices = files.ContainsKey("THIRD-PARTY-NOTICES.txt") ? Text("THIRD-PARTY-NOTICES.txt") : "";

        Assert.That(bundled, Is.SubsetOf(notices.Split('\n', StringSplitOptions.TrimEntries)));
    }

    private static Dictionary<string, byte[]> FilesOf(string id)
    {
        var files = new Dictionary<string, byte[]>();
        foreach (var path in Directory.GetFiles(Workspace.Shared.Feed, $"{id}.{Workspace.Shared.Version}.*nupkg").Order())
        {
            using var package = ZipFile.OpenRead(path);
            foreach (var entry in package.Entries)
            {
                using var content = entry.Open();
                var bytes = new byte[entry.Length];
                content.ReadExactly(bytes);
                files.TryAdd(entry.FullName, bytes);
            }
        }

        return files;
    }

    private static bool IsOurs(string assembly) => Path.GetFileName(assembly).StartsWith("LeakCheck", StringComparison.Ordinal);

    private MetadataReaderProvider SymbolsOf(string assembly)
    {
        using var image = new PEReader(new MemoryStream(files[assembly]));
        return image.ReadDebugDirectory().Where(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb).ToList() is [var embedded]
            ? image.ReadEmbeddedPortablePdbDebugDirectoryData(embedded)
            : MetadataReaderProvider.FromPortablePdbStream(new MemoryStream(SymbolFile(assembly)));
    }

    /// <summary>A copy of another package's assembly has its symbols in that one's symbol package.</summary>
    private byte[] SymbolFile(string assembly)
    {
        var name = Path.GetFileNameWithoutExtension(assembly);
        return files.GetValueOrDefault(Path.ChangeExtension(assembly, "pdb")) ?? FilesOf(name)[$"lib/net8.0/{name}.pdb"];
    }

    private string Text(string file) => Encoding.UTF8.GetString(files[file]);

    private XElement? Metadata(string name) =>
        XDocument.Load(new MemoryStream(files[$"{id}.nuspec"])).Descendants().FirstOrDefault(element => element.Name.LocalName == name);
}
