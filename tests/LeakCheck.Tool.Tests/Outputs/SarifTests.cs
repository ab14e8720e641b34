using System.Text.Json.Nodes;

namespace LeakCheck.Tool.Tests.Outputs;

internal sealed class SarifTests : ToolTest
{
    private JsonArray Results => Sarif["runs"]![0]!["results"]!.AsArray();

    private JsonNode? Location => Results.Single()!["locations"]![0]!["physicalLocation"];

    private string? Uri => (string?)Location?["artifactLocation"]!["uri"];

    [Test]
    public void A_new_leak_is_an_error_with_a_rule_a_fingerprint_and_its_path()
    {
        Report(Night(Leaked("A"), Leaked("B")));

        var result = Results.Single()!;
        Assert.That((string?)Sarif["version"], Is.EqualTo("2.1.0"));
        Assert.That((string?)result["level"], Is.EqualTo("error"));
        Assert.That((string?)result["ruleId"], Is.EqualTo((string?)Sarif["runs"]![0]!["tool"]!["driver"]!["rules"]![0]!["id"]));
        Assert.That((string?)result["partialFingerprints"]!["leakSignature/v1"], Is.EqualTo(EditorLeak));
        Assert.That((int?)Location!["region"]!["startLine"], Is.EqualTo(31));
        Assert.That(
            result["codeFlows"]![0]!["threadFlows"]![0]!["locations"]!.AsArray().Select(step => (string?)step!["location"]!["message"]!["text"]),
            Is.EqualTo(new[] { "static App.Settings → Settings", "event Changed (cut here)", "lambda in Editor.Open", "captured `this` → Editor" }));
    }

    [Test]
    public void A_known_leak_is_suppressed_with_its_reason_and_a_fixed_one_is_left_out()
    {
        Accept(Night(Leaked("A"), Leaked("B", TimerLeak)), "--reason", "soon");

        Compare(Night(Leaked("A"), Passed("B")));

        Assert.That((string?)Results.Single()!["level"], Is.EqualTo("note"));
        Assert.That((string?)Results.Single()!["suppressions"]![0]!["justification"], Is.EqualTo("soon"));
    }

    [TestCase("/ci/app", "/ci/app/src/Editor.cs", "src/Editor.cs")]
    [TestCase(@"D:\a\app", @"d:\a\App\src\Editor.cs", "src/Editor.cs")]
    [TestCase("/ci/app", "/_/src/Editor.cs", "src/Editor.cs")]
    [TestCase("/ci/app", "/ci/app/C# 100%/É.cs", "C%23%20100%25/%C3%89.cs")]
    [TestCase("/ci/app", "/ci/application/Editor.cs", "tests/EditorTests.cs")]
    [TestCase("/ci/app", "/ci/app/../secret/Editor.cs", "tests/EditorTests.cs")]
    public void A_location_is_relative_to_the_repository(string root, string file, string expected)
    {
        Report(Shard("shard", root, Leaked("A", Trace(EditorLeak, file: file))));

        Assert.That(Uri, Is.EqualTo(expected));
    }

    [Test]
    public void Tests_built_elsewhere_get_a_location_from_source_root()
    {
        var shard = Shard("shard", "/somewhere/else", Leaked("A"));
        Assert.That(Report(shard).Error, Does.Contain("Pass --source-root"));
        Assert.That(Uri, Is.Null);

        Assert.That(Report(shard, "--source-root", "/ci/app").Error, Is.Empty);
        Assert.That(Uri, Is.EqualTo("src/Editor.cs"));
    }
}
