using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Tests.Advice;

internal sealed class ProvenanceTests
{
    private DirectoryInfo folder = null!;

    [SetUp]
    public void Make_a_folder() => folder = Directory.CreateTempSubdirectory();

    [TearDown]
    public void Delete_the_folder() => folder.Delete(recursive: true);

    [TestCase("project", "Microsoft.Billing.dll", ExpectedResult = true)]
    [TestCase("package", "MyShop.Core.dll", ExpectedResult = false)]
    [TestCase("package", "runtimes/win/lib/net8.0/Native.dll", ExpectedResult = false)]
    public bool The_build_decides_whatever_the_name(string kind, string file) => IsUsers(file, $$"""
        {
          "targets": { "net": { "Library/1.0": { "runtime": { "{{file}}": {} } } } },
          "libraries": { "Library/1.0": { "type": "{{kind}}" } }
        }
        """);

    [TestCase("{ not JSON")]
    [TestCase("{}")]
    public void A_module_without_a_record_or_symbols_is_not_the_users(string record) =>
        Assert.That(IsUsers("Shop.dll", record), Is.False);

    private bool IsUsers(string file, string record)
    {
        var module = new FileInfo(Path.Combine(folder.FullName, file));
        module.Directory!.Create();
        File.WriteAllText(module.FullName, "");
        File.WriteAllText(Path.Combine(folder.FullName, "App.deps.json"), record);
        return Provenance.IsUsers(module.FullName, () => null);
    }
}
