using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Tests;

/// <summary>Every exemption is a possible silent pass, so none may go without its rule and its tests.</summary>
public class ExemptionListTests
{
    private static IEnumerable<string> Names => Enum.GetNames<Exemption>();

    [TestCaseSource(nameof(Names))]
    public void It_has_a_rule_in_the_manual(string name) =>
        Assert.That(Read("docs/holders.md"), Does.Contain($"<!-- {name} -->"));

    [TestCaseSource(nameof(Names))]
    public void It_has_a_test_on_either_side_of_its_edge(string name) => Assert.That(
        Read("tests/LeakCheck.Tests/Verdict/ExemptionTests.cs"), Does.Contain($" {name}_exempts_").And.Contain($" {name}_stops_at_"));

    private static string Read(string path, [CallerFilePath] string here = "") =>
        File.ReadAllText(Path.Combine(Path.GetDirectoryName(here)!, "..", "..", path));
}
