using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Markdig;

namespace LeakCheck.Tool.Tests.Outputs;

/// <summary>Every text that a user controls is set to one that would act in some output.</summary>
internal sealed class HostileNameTests : ToolTest
{
    private static readonly string[] Markup =
    [
        "</script></style><script>alert(1)</script><!--",
        "\"><img src=x onerror=alert(1)>'",
        "{{ Page.Headline }}{% raw %}&amp;",
        "[link](https://example.invalid) ![image](x) www.example.invalid",
        "**bold** _it_ ~~gone~~ | cell | $x$ :smile: \\",
        "Dictionary`2[List`1[T]] ``` x",
        "# [red]名前[/] 😀",
    ];

    [TestCaseSource(nameof(Markup))]
    public void Names_stay_text_in_the_page(string name)
    {
        ReportNamed("plain");
        var plain = new HtmlParser().ParseDocument(Page);

        ReportNamed(name);

        SameShape(new HtmlParser().ParseDocument(Page), plain, name);
    }

    [TestCaseSource(nameof(Markup))]
    public void Names_stay_text_in_the_summary(string name)
    {
        var pipeline = new MarkdownPipelineBuilder().UsePipeTables().UseAutoLinks().UseEmphasisExtras().UseMathematics().UseEmojiAndSmiley(enableSmileys: false).Build();
        ReportNamed("plain");
        var plain = new HtmlParser().ParseDocument(Markdown.ToHtml(Summary, pipeline));

        ReportNamed(name);

        SameShape(new HtmlParser().ParseDocument(Markdown.ToHtml(Summary, pipeline)), plain, name);
    }

    [TestCaseSource(nameof(Markup))]
    public void Names_stay_text_in_the_terminal_and_in_SARIF(string name)
    {
        ReportNamed(name).Expect(2, $"{name} is still alive: {name}", $"in {name}");

        var result = Sarif["runs"]![0]!["results"]![0]!;
        Assert.That((string?)result["locations"]![0]!["logicalLocations"]![0]!["fullyQualifiedName"], Is.EqualTo(name));
        Assert.That((string?)result["message"]!["text"], Does.Not.Match(@"(?<!\\)\["));
    }

    [Test]
    public void Control_characters_are_spelled_out_everywhere()
    {
        var report = ReportNamed("a\u001b[2J\u202e\0\u009bb");

        Assert.That(new[] { report.Output, Page, Summary }, Has.All.Contains(@"a\u001b[2J\u202e\u0000\u009bb").And.None.Match("[\u001b\u202e\0\u009b]"));
    }

    [Test]
    public void A_name_cannot_give_the_CI_server_a_command() =>
        Assert.That(ReportNamed("::error::x\n::error::y ##vso[task.complete]z ##[error] ##teamcity[z]").Output, Does.Not.Match(@"(?m)^\s*::|##\w*\["));

    private static void SameShape(IDocument hostile, IDocument plain, string name)
    {
        static IEnumerable<string> Shape(IDocument page) => page.All.Where(element => element.LocalName != "wbr")
            .Select(element => $"{element.LocalName} {string.Join(' ', element.Attributes.Select(attribute => attribute.Name))}");

        Assert.That(Shape(hostile), Is.EqualTo(Shape(plain)));
        Assert.That(hostile.Body!.TextContent, Does.Contain($"{name} is still alive: {name}"));
    }

    private Outcome ReportNamed(string name)
    {
        Leak Named(string signature, string? reason) => new(name,
        [
            new LeakTrace(signature, LeakKind.Timer, name)
            {
                Advice = name,
                KnownReason = reason,
                RawPath = [name],
                Steps = [new TraceStep(name) { TypeName = name, File = $"/ci/app/{name}.cs", Line = 1, IsCut = true }],
            },
        ])
        { Name = name, Folded = [name] };

        return Report(Night(
            Leaked(name, Named(EditorLeak, null)) with { File = $"/ci/app/{name}" },
            Leaked(name, Named(TimerLeak, name)),
            Passed(name, afterMilliseconds: 5) with { Check = name },
            NotMade(name) with { Message = $"{name}\n{name}" }));
    }
}
