using PuppeteerSharp;

namespace LeakCheck.Tool.Tests.Outputs;

internal sealed class PageTests : BrowserTest
{
    private const string FixedLeak = "0badf00d";
    private const string Signatures = ".card > summary .tags code";

    [SetUp]
    public void WriteReport()
    {
        var before = Night(Leaked("Polls", TimerLeak), Leaked("Prints", FixedLeak));
        Accept(before, "--reason", "soon");
        Report(before, "--history", At("history"));
        var tonight = Night(Leaked("Edits"), Leaked("Polls", TimerLeak), Passed("Prints"), Passed("Uploads", afterMilliseconds: 250));
        Report(tonight, "--baseline", BaselineFile, "--history", At("history")).Expect(1);
    }

    [Test]
    public async Task It_loads_offline_from_one_file_without_errors()
    {
        await Open();

        Assert.That(Requests.Where(url => !url.StartsWith("data:", StringComparison.Ordinal)), Has.One.Items);
        Assert.That(Errors, Is.Empty);
        Assert.That(await Visible("#filters"), Is.Not.Empty, "The script did not run.");
    }

    [Test]
    public async Task Totals_leaks_and_late_releases_can_be_read([Values] bool withScript)
    {
        await Tab.SetJavaScriptEnabledAsync(withScript);
        await Open();

        Assert.That(await Visible("h1, .total"), Is.EqualTo(new[] { "1 new leak", "1 New", "1 Known", "1 Fixed", "0 Not rechecked", "0 Not made", "1 Released late" }));
        Assert.That(await Visible("h2"), Is.EqualTo(new[] { "Last 2 nights", "New 1", "Known 1", "Fixed 1", "Released late 1" }));
        Assert.That(await Visible("#new dd"), Does.Contain("2030-01-02").And.Contain("Edits"));
        Assert.That(await Visible("#late .figure"), Is.EqualTo(new[] { "250 ms" }));
    }

    [Test]
    public async Task The_path_is_drawn_with_one_reference_marked_to_cut()
    {
        await Open();

        Assert.That(await Visible("#new .node"), Is.EqualTo(new[] { "Root", "Settings", "Editor keeps 2.0 KB alive" }));
        Assert.That(await Visible("#new .cut .edge"), Is.EqualTo(new[] { "event Changed cut here" }));
        Assert.That(
            await Tab.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('#new .edge')].map(e => getComputedStyle(e, '::before').borderLeftStyle)"),
            Is.EqualTo(new[] { "solid", "dashed", "solid", "solid" }));
    }

    [TestCase("POLLS", TimerLeak)]
    [TestCase("src/editor.cs edits", EditorLeak)]
    [TestCase(FixedLeak, FixedLeak)]
    public async Task Search_finds_leaks_by_test_file_or_signature(string words, string expected)
    {
        await Open();

        await Press("/");
        await Tab.Keyboard.TypeAsync(words);

        Assert.That(await Visible(Signatures), Is.EqualTo(new[] { expected }));
        Assert.That(await Visible("#matches"), Is.EqualTo(new[] { "Showing 1 of 4." }));
    }

    [Test]
    public async Task Filters_combine_and_Escape_clears_them()
    {
        await Open();

        await Tab.SelectAsync("#kind", "Timer");
        Assert.That(await Visible(Signatures), Is.EqualTo(new[] { TimerLeak }));
        await Tab.SelectAsync("#status", "new");
        Assert.That(await Visible("#matches"), Has.One.StartsWith("Nothing matches"));
        await Press("Escape");
        Assert.That(await Visible(Signatures), Is.EqualTo(new[] { EditorLeak, TimerLeak, FixedLeak }));
    }

    [Test]
    public async Task The_keyboard_reaches_and_opens_a_leak()
    {
        await Open();
        Assert.That(await Visible("#known dd"), Is.Empty);

        await Press("j", "j", "j", "k", "Enter");

        Assert.That(await Visible("#known dd"), Does.Contain("soon"));
    }

    [Test]
    public async Task Tab_visits_the_totals_and_every_control()
    {
        await Open();
        var visited = new List<string>();

        for (var stop = 0; stop < 10; stop++)
        {
            await Press("Tab");
            visited.Add(await Tab.EvaluateExpressionAsync<string>("(e => e.id || e.hash || e.localName)(document.activeElement)"));
        }

        Assert.That(visited, Is.EqualTo(new[] { "theme", "#new", "#known", "#fixed", "#late", "search", "status", "kind", "expand", "summary" }));
    }

    [Test]
    public async Task A_link_opens_its_leak()
    {
        await Open($"#leak-{FixedLeak}");

        Assert.That(await Visible("#fixed dd"), Does.Contain("Prints"));
    }

    [TestCase("light", "rgb(245, 246, 248)", "rgb(15, 18, 23)")]
    [TestCase("dark", "rgb(15, 18, 23)", "rgb(245, 246, 248)")]
    public async Task The_theme_follows_the_system_until_it_is_switched(string system, string before, string after)
    {
        const string Background = "getComputedStyle(document.body).backgroundColor";
        await Tab.EmulateMediaFeaturesAsync([new MediaFeatureValue { MediaFeature = MediaFeature.PrefersColorScheme, Value = system }]);
        await Open();
        Assert.That(await Tab.EvaluateExpressionAsync<string>(Background), Is.EqualTo(before));

        await Press("Tab", "Enter");

        Assert.That(await Tab.EvaluateExpressionAsync<string>(Background), Is.EqualTo(after));
    }

    [Test]
    public async Task Long_names_do_not_widen_the_page([Values(320, 360, 768, 1280)] int width)
    {
        var name = new string('W', 300);
        Report(Night(Leaked(name, new Leak(name, [Trace(EditorLeak)])), Passed(name, afterMilliseconds: 5), NotMade(name)), "--history", At("history"));
        await Tab.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });

        await Open();

        var sticksOut = await Tab.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('body *')].filter(e => e.getBoundingClientRect().right > innerWidth).map(e => e.cloneNode().outerHTML)");
        Assert.That(await Tab.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), Is.LessThanOrEqualTo(width), string.Join("\n", sticksOut));
    }
}
