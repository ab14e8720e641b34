using LeakCheck.Tool.Commands;
using Spectre.Console;

namespace LeakCheck.Tool.Tests.Commands;

internal sealed class UsageTests : ToolTest
{
    [TestCase("--help", "LEAKCHECK_RESULTS")]
    [TestCase("report --help", "Exit codes:")]
    [TestCase("accept -h", "Exit codes:")]
    public void Help_says_how_to_start_and_what_the_exit_codes_mean(string arguments, string phrase) => Run(arguments.Split(' ')).Expect(0, "Usage:", phrase);

    [Test]
    public void No_arguments_shows_help_and_is_not_a_success() => Run().Expect(2, "Usage:");

    [TestCase("reprot", "reprot")]
    [TestCase("report results", "--out")]
    [TestCase("report --out out", "missing")]
    [TestCase("report results --out out --baselin x", "There is no option --baselin")]
    [TestCase("report results --out ", "--out is empty")]
    [TestCase("accept results", "--baseline")]
    [TestCase("analyze app.dmp", "--type")]
    [TestCase("analyze app.dmp --type Editor --fail-on leaks", "survivors")]
    public void Bad_usage_exits_with_2_and_names_the_mistake(string arguments, string mistake) => Run(arguments.Split(' ')).ExpectError(mistake, "--help");

    [Test]
    public void An_output_folder_that_cannot_be_written_is_an_error()
    {
        File.WriteAllText(At("out"), "a file in the way");

        Report(Night(Passed("A"))).ExpectError("cannot be written");
    }

    [Test]
    public void A_terminal_gets_colour_and_progress_and_a_pipe_gets_neither()
    {
        var night = Night(Leaked("A"));
        var text = new StringWriter();
        var terminal = new Terminal(text, AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.Yes,
            ColorSystem = ColorSystemSupport.Standard,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        }));

        Cli.Run(["report", night, "--out", At("out")], terminal, terminal);
        var piped = Report(night);

        Assert.That(text.ToString(), Does.Match("\u001b\\[[0-9;]+m1 new leak").And.Contain("Reading results"));
        Assert.That(piped.Output + piped.Error, Does.Not.Match("\u001b"));
    }
}
