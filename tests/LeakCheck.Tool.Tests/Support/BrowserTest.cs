using System.Collections.Concurrent;
using PuppeteerSharp;

namespace LeakCheck.Tool.Tests.Support;

/// <summary>Opens reports in headless Chromium. Without one, the tests are skipped.</summary>
internal abstract class BrowserTest : ToolTest
{
    private static readonly string[] Names = ["chromium", "google-chrome", "chromium-browser", "chrome.exe"];

    private IBrowser? browser;

    protected IPage Tab { get; private set; } = null!;

    protected ConcurrentQueue<string> Errors { get; } = [];

    protected ConcurrentQueue<string> Requests { get; } = [];

    [OneTimeSetUp]
    public async Task Launch()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var program = Names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        if (program is null)
            Assert.Ignore($"There is no browser on the PATH. Looked for: {string.Join(", ", Names)}.");

        // Chromium has no sandbox as root, nor where user namespaces are off. It opens only the files that these tests write.
        browser = await Puppeteer.LaunchAsync(new LaunchOptions { ExecutablePath = program, Args = ["--no-sandbox"], Timeout = 120_000 });
    }

    [OneTimeTearDown]
    public async Task Quit() => await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);

    [SetUp]
    public async Task OpenTab()
    {
        Errors.Clear();
        Requests.Clear();
        Tab = await (await browser!.CreateBrowserContextAsync()).NewPageAsync();
        Tab.DefaultTimeout = Tab.DefaultNavigationTimeout = 120_000;
        Tab.PageError += (_, error) => Errors.Enqueue(error.Message);
        Tab.Console += (_, entry) => Errors.Enqueue(entry.Message.Text);
        Tab.Request += (_, request) => Requests.Enqueue(request.Request.Url);
        await Tab.SetOfflineModeAsync(true);
        await Tab.SetViewportAsync(new ViewPortOptions { Width = 1280, Height = 900 });
    }

    [TearDown]
    public async Task CloseTab()
    {
        await Tab.BrowserContext.CloseAsync();
        Tab.Dispose();
    }

    protected Task Open(string fragment = "") => Tab.GoToAsync(new Uri(At("out/index.html")).AbsoluteUri + fragment);

    /// <summary>The text of each match that a reader can see.</summary>
    protected Task<string[]> Visible(string selector) => Tab.EvaluateFunctionAsync<string[]>(
        @"selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility()).map(e => e.innerText.replace(/\s+/g, ' ').trim())", selector);

    protected async Task Press(params string[] keys)
    {
        foreach (var key in keys)
            await Tab.Keyboard.PressAsync(key);
    }
}
