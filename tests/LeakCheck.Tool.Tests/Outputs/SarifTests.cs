using System.Text.Json.Nodes;
using LeakCheck.Tool.Reporting;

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
    public void Known_and_fixed_leaks_are_left_out_so_that_their_alerts_close()
    {
        Accept(Night(Leaked("A"), Leaked("B", TimerLeak)));

        Compare(Night(Leaked("A"), Passed("B"), Leaked("C", Trace("0000000c", "soon")), Leaked("D", "0000000d")));

        Assert.That(Results.Select(Fingerprint), Is.EqualTo(["0000000d:1"]));
    }

    [Test]
    public void Two_leaks_on_one_line_are_two_alerts()
    {
        Report(Night(Leaked("A", "0000000a"), Leaked("B", "0000000b")));

        Assert.That(Results.Select(Fingerprint), Is.EqualTo(["0000000a:1", "0000000b:1"]));
    }

    [Test]
    public void Every_kind_has_a_rule_with_a_description_of_its_own_and_help()
    {
        var kinds = Enum.GetValues<LeakKind>();
        var leaks = kinds.Select(kind => Leaked("A", new LeakTrace($"{(int)kind:x8}", kind, "it is held")));

        Report(Night([.. leaks, Failed("B", "It was never called.")]));

        var rules = Sarif["runs"]![0]!["tool"]!["driver"]!["rules"]!.AsArray();
        var descriptions = rules.Select(rule => (string)rule!["fullDescription"]!["text"]!).ToList();
        Assert.That(descriptions, Has.Count.EqualTo(kinds.Length + 1).And.Unique.And.All.Length.InRange(20, 1000));
        Assert.That(rules.Select(rule => (string?)rule!["help"]!["text"]), Has.All.Contains("leakcheck accept"));
    }

    [Test]
    public void A_leak_without_any_source_still_has_a_file_and_a_line_in_every_location()
    {
        var trace = new LeakTrace(EditorLeak, LeakKind.StaticField, "it is held") { Steps = [new TraceStep("static")] };

        Report(Night(Leaked("Tests.A", trace) with { File = null, Line = 0 }));

        var step = Results[0]!["codeFlows"]![0]!["threadFlows"]![0]!["locations"]![0]!["location"]!;
        Assert.That(Uri, Is.EqualTo("LeakCheck.sln").Or.EqualTo(FallbackFile.Last.File));
        Assert.That((int?)Location!["region"]!["startLine"], Is.EqualTo(1));
        Assert.That(step["physicalLocation"]!.ToString(), Is.EqualTo(Location.ToString()));
        Assert.That((string?)Results[0]!["message"]!["text"], Does.Contain("in Tests.A. No line of it is known"));
    }

    [Test]
    public void The_file_for_such_a_leak_is_the_baseline_if_the_repository_has_it()
    {
        Directory.CreateDirectory(At("repo/.git"));
        Directory.CreateDirectory(At("repo/ci"));
        foreach (var file in new[] { "repo/README.md", "repo/Shop.sln", "repo/ci/leaks.json", "outside.json" })
            File.WriteAllText(At(file), "");

        Assert.That(FallbackFile.For(At("repo/ci/leaks.json"), At("repo/ci")).File, Is.EqualTo("ci/leaks.json"));
        Assert.That(FallbackFile.For(At("outside.json"), At("repo/ci")).File, Is.EqualTo("Shop.sln"));
    }

    [Test]
    public void No_more_results_are_written_than_GitHub_keeps()
    {
        var records = Enumerable.Range(0, SarifLog.MostResults + 1).Select(number => Leaked("A", $"{number:x8}"));

        var report = Report(Night([.. records]));

        Assert.That(Results, Has.Count.EqualTo(SarifLog.MostResults));
        Assert.That(report.Error, Does.Contain("has only the first"));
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
        Assert.That(Uri, Is.Not.Null.And.Not.EndWith(".cs"));

        Assert.That(Report(shard, "--source-root", "/ci/app").Error, Is.Empty);
        Assert.That(Uri, Is.EqualTo("src/Editor.cs"));
    }

    private static string? Fingerprint(JsonNode? result) =>
        (string?)result!["partialFingerprints"]!["primaryLocationLineHash"];
}
