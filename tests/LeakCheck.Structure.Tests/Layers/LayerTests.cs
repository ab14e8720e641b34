using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LeakCheck.Structure.Tests.Layers;

public class LayerTests
{
    private const string Used = """
        public class Used : System.Exception { public static int Count; public static void Run() { } }
        public interface IUsed;
        public class UsedAttribute : System.Attribute;
        """;

    private static readonly LayerTable Sample = new LayerTable().With("Low").With("Left", "Low").With("Right", "Low");

    private static readonly string[] Users =
    [
        "class User : Used;",
        "class User : IUsed;",
        "[Used] class User;",
        "class User<T> where T : Used;",
        "class User { System.Collections.Generic.List<Used[]> field; }",
        "interface User { void Take(ref Used used); }",
        "class User { int Read() => Used.Count; }",
        "class User { object Make() => System.Array.Empty<Used>(); }",
        "class User { object Name() => typeof(Used); }",
        "class User { void Run(System.Action run) { try { run(); } catch (Used) { } } }",
        "class User { System.Action Later() => () => Used.Run(); }",
        "class User { async void Run() { await System.Threading.Tasks.Task.Yield(); Used.Run(); } }",
    ];

    private static IEnumerable<TestCaseData> Projects =>
    [
        new TestCaseData("LeakCheck", LayerTable.Core).SetArgDisplayNames("LeakCheck"),
        new TestCaseData("LeakCheck.Analysis", LayerTable.Analysis).SetArgDisplayNames("LeakCheck.Analysis"),
    ];

    [TestCaseSource(nameof(Projects))]
    public void Folders_depend_one_way(string project, LayerTable table)
    {
        using var assembly = File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"{project}.dll"));
        var files = Sources.Product.Where(file => file.FilePath.Split('/')[1] == project).ToList();

        Assert.That(files, Is.Not.Empty);
        Findings.AssertNone(LayerRule.Breaches(assembly, files, table));
    }

    [TestCaseSource(nameof(Users))]
    public void A_use_of_a_higher_folder_is_flagged(string user) =>
        Assert.That(Breaches(user, "Low/", "Left/"), Has.One.Match("^Low/User.* uses Left/I?Used"));

    [TestCaseSource(nameof(Users))]
    public void A_use_of_a_lower_folder_is_not(string user) => Assert.That(Breaches(user, "Left/", "Low/"), Is.Empty);

    [TestCase("Left/", "Right/", "Left/User uses Right/Used")]
    [TestCase("", "Low/", "/User uses Low/Used")]
    [TestCase("Misc/", "Low/", "The folder Misc is not in the table of layers")]
    public void What_the_table_does_not_allow_is_flagged(string userFolder, string usedFolder, string breach) =>
        Assert.That(Breaches(Users[0], userFolder, usedFolder), Has.Member(breach));

    private static List<string> Breaches(string user, string userFolder, string usedFolder)
    {
        SyntaxTree[] files =
        [
            Sources.Parse($"namespace Shared; {user}", $"src/Sample/{userFolder}User.cs"),
            Sources.Parse($"namespace Shared; {Used}", $"src/Sample/{usedFolder}Used.cs"),
        ];
        var runtime = MetadataReference.CreateFromFile(typeof(object).Assembly.Location);
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary);
        using var assembly = new MemoryStream();
        var result = CSharpCompilation.Create("Sample", files, [runtime], options).Emit(assembly);
        Assert.That(result.Success, string.Join('\n', result.Diagnostics));

        assembly.Position = 0;
        return LayerRule.Breaches(assembly, files, Sample);
    }
}
