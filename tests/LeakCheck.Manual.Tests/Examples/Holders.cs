namespace LeakCheck.Manual.Tests.Examples;

internal sealed class Holders : IHistory
{
    private static readonly Page[] Pages = [new Page()];

    private Page? current;
    private Page? visited;

    public void Add(Page page) => visited = page;

    [TearDown]
    public void Forget()
    {
        GC.KeepAlive((current, visited));
        (current, visited) = (null, null);
    }

    [TestCaseSource(nameof(Pages))]
    public void A_case_is_released(Page page) => LeakAssert.Collected(page);   // passes

    [Test, Fails]
    public void Own_variable()
    {
        var page = new Page();
        LeakAssert.Collected(page);             // passes
        var tab = new Tab { Page = page };
        LeakAssert.AllCollected([page, tab]);   // passes
        LeakAssert.Collected(page);             // fails: tab.Page
    }

    [Test, Fails]
    public void Unnamed_value()
    {
        var page = new Page();
        page.Follow(new Settings());
        LeakAssert.Collected(page);   // passes: the publisher is dead
        var settings = new Settings();
        page.Follow(settings);
        LeakAssert.Collected(page);   // fails: Settings.Changed
    }

    [Test, Fails]
    public void Fixture_field()
    {
        var page = current = new Page();
        LeakAssert.Collected(page);   // passes
        page.Visit(history: this);    // calls this class's IHistory.Add, which keeps it
        LeakAssert.Collected(page);   // fails
    }

    [Test, Fails]
    public void Own_callback()
    {
        var page = new Page();
        Func<string> mine = () => page.Title;
        LeakAssert.Collected(page);   // passes
        var theirs = page.Caption();
        LeakAssert.Collected(page);   // fails: the lambda in Page.Caption
    }

    [Test, Fails]
    public void Own_query()
    {
        var page = new Page();
        var mine = "abc".Select(letter => page.Title + letter);
        LeakAssert.Collected(page);   // passes
        var theirs = page.Letters();
        LeakAssert.Collected(page);   // fails: the query in Page.Letters
    }

    [Test, Fails]
    public void Unused_capture()
    {
        var (page, settings, saves) = (new Page(), new Settings(), 0);
        Action rename = () => page.Title = "New";
        settings.Changed += (_, _) => saves++;
        LeakAssert.Collected(page);   // passes: the handler does not use page
        settings.Changed += (_, _) => rename();
        LeakAssert.Collected(page);   // fails
    }

    [Test, Fails]
    public void Collections()
    {
        Page[] pages = [new Page(), new Page()];
        LeakAssert.AllCollected(pages);    // passes
        Page[] others = [new Page(), new Page()];
        LeakAssert.Collected(others[0]);   // fails: the array in others
    }

    [Test, Fails]
    public async Task Finished_task()
    {
        var loading = Page.LoadAsync();
        var page = await loading;
        await LeakAssert.CollectedAsync(page);   // passes
        var signal = new TaskCompletionSource();
        var saving = page.SaveAfterAsync(signal.Task);
        await LeakAssert.CollectedAsync(page);   // fails: Page.SaveAfterAsync is waiting
    }

    [Test, Fails]
    public async Task Resuming_runtime()
    {
        var page = await Task.Run(() => new Page());
        await LeakAssert.CollectedAsync(page);   // passes
        App.Recent.Add(Task.FromResult(page));
        await LeakAssert.CollectedAsync(page);   // fails: a static keeps a task
    }

    [Test, Fails]
    public void Framework_object()
    {
        var page = new Page();
        var samePage = Is.SameAs(page);
        LeakAssert.Collected(page);   // passes
        var sameTab = Is.SameAs(new Tab { Page = page });
        LeakAssert.Collected(page);   // fails: Tab.Page
    }

    [Test, Fails]
    public void Neighbouring_timer()
    {
        var page = new Page();
        using var autosave = new Timer(_ => { }, page, 60_000, 60_000);
        using var clock = new Timer(_ => { }, null, 60_000, 60_000);
        LeakAssert.NotRetainedBy(clock, page);      // passes
        LeakAssert.NotRetainedBy(autosave, page);   // fails
    }
}
