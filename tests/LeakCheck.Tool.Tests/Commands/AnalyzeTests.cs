using System.Diagnostics;
using System.Globalization;
using LeakCheck.Tool.Commands;
using Microsoft.Diagnostics.NETCore.Client;

namespace LeakCheck.Tool.Tests.Commands;

internal sealed class AnalyzeTests : ToolTest
{
    private const string Diagnosis = "Editor is still alive: it is subscribed to Settings.Changed";

    private Process? suite;

    private string Dump => At("suite.dmp");

    [TearDown]
    public void EndSuite()
    {
        suite?.Kill(entireProcessTree: true);
        suite?.WaitForExit();
        suite?.Dispose();
        suite = null;
    }

    [Test]
    public void A_running_process_is_explained_and_goes_on()
    {
        var process = Start("OpensAnEditor");

        Analyze(process, "Editor").Expect(0, Diagnosis, "← cut here", $"Explained 1 Editor object in process {process}.");

        suite!.StandardInput.WriteLine();
        Assert.That(suite.StandardOutput.ReadLine(), Is.EqualTo("WaitForInput: passed"));
    }

    [Test]
    public void A_process_that_let_go_has_no_live_object() => Analyze(Start("FixTheEditor", "OpensAnEditor"), "Editor").Expect(0, "No live object");

    [Test]
    public void A_script_can_fail_on_survivors()
    {
        var process = Start("OpensAnEditor");

        Analyze(process, "Editor", "--fail-on", "survivors").Expect(1, Diagnosis);
        var none = Analyze(process, "Toast", "--fail-on", "survivors");
        none.Expect(0, "No live object");
        Assert.That(none.Output, Does.Not.Contain("No loaded assembly"));
    }

    [Test]
    public void A_script_can_fail_on_a_type_that_matches_nothing()
    {
        var process = Start("OpensAnEditor");

        Analyze(process, "Toast", "--fail-on", "no-match").Expect(1, "No live object");
        Analyze(process, "Editor", "--fail-on", "no-match").Expect(0, Diagnosis);
    }

    [Test]
    public void A_misspelled_type_gets_suggestions_and_never_passes_for_having_no_survivors()
    {
        var process = Start("OpensAnEditor");

        Analyze(process, "Edtior").Expect(0, "No live object", "Did you mean:\n  Sample.Editor\n");
        Analyze(process, "Edtior", "--fail-on", "survivors").ExpectError("no verdict on Edtior");
        Analyze(process, "IDisposable", "--fail-on", "survivors").ExpectError("no verdict on IDisposable");
    }

    [Test]
    public void A_dump_gives_the_signature_that_the_test_gave([Values(DumpType.WithHeap, DumpType.Full)] DumpType kind)
    {
        Programs.RunSuite(At("results"), "ClosesTheEditor");
        var signature = Tool.Reading.NightReader.Read([At("results")], [], _ => { }).Findings.Keys.Single();

        WriteDump(kind);

        Analyze(Dump, "Sample.Editor").Expect(0, Diagnosis, $"Leak {signature}");
    }

    [Test]
    public void A_dump_without_the_heap_is_refused()
    {
        WriteDump(DumpType.Triage);

        Analyze(Dump, "Editor").ExpectError(Dump, "heap");
    }

    [Test]
    public void A_dump_that_is_cut_short_is_refused([Values(0.001, 0.5)] double kept)
    {
        WriteDump(DumpType.WithHeap);
        using (var file = File.OpenWrite(Dump))
            file.SetLength((long)(file.Length * kept));

        Analyze(Dump, "Editor").ExpectError(Dump, "cut short");
    }

    [Test]
    [Platform("Linux", Reason = "It rewrites the paths in an ELF core file.")]
    public void A_dump_whose_runtime_is_not_installed_says_so()
    {
        WriteDump(DumpType.WithHeap);
        var bytes = File.ReadAllBytes(Dump);
        var runtimes = "/Microsoft.NETCore.App/1"u8;
        for (var rest = bytes.AsSpan(); rest.IndexOf(runtimes) is var at and >= 0; rest = rest[(at + runtimes.Length)..])
            rest[at + runtimes.Length - 1] = (byte)'9';
        File.WriteAllBytes(Dump, bytes);

        Analyze(Dump, "Editor").ExpectError("runtime is not installed", "Microsoft.NETCore.App/9");
    }

    [Test]
    public void A_file_that_is_no_dump_is_refused([Values(0, 3, 100_000)] int length)
    {
        File.WriteAllText(Dump, new string('x', length));

        Analyze(Dump, "Editor").ExpectError(Dump, "not a memory dump");
    }

    [Test]
    public void A_missing_file_is_refused() => Analyze(Dump, "Editor").ExpectError(Dump, "does not exist");

    [Test]
    public void A_folder_is_refused() => Analyze(At("."), "Editor").ExpectError("is a folder");

    [Test]
    [Platform("Linux", Reason = "It starts cat.")]
    public void A_process_without_dotnet_is_refused()
    {
        suite = Programs.Start("cat", []);

        Analyze(suite.Id.ToString(CultureInfo.InvariantCulture), "Editor").ExpectError($"process {suite.Id}", ".NET");
    }

    [Test]
    [Platform("Linux", Reason = "No Linux process has so high an id.")]
    public void A_process_that_does_not_exist_is_refused() => Analyze("2147483647", "Editor").ExpectError("process 2147483647");

    /// <summary>In a process of its own, as a user runs it: native debugging code must not be loaded into the test host.</summary>
    private static Outcome Analyze(string target, string type, params string[] options) => Programs.Finish(
        Programs.Start(Programs.Dotnet, [typeof(Cli).Assembly.Location, "analyze", target, "--type", type, .. options]));

    private string Start(params string[] methods)
    {
        suite = Programs.StartSuite(results: null, [.. methods, "WaitForInput"]);
        while (suite.StandardOutput.ReadLine() is not ("waiting" or null))
            continue;
        return suite.Id.ToString(CultureInfo.InvariantCulture);
    }

    private void WriteDump(DumpType kind)
    {
        Start("OpensAnEditor");
        new DiagnosticsClient(suite!.Id).WriteDump(kind, Dump);
    }
}
