// Signatures depend on the names in this folder and on its namespace. LeakCheck.Tests compiles it too.
namespace LeakCheck.Tests.Diagnosis;

/// <summary>The object that leaks, with a member for each sort of code that can refer to it.</summary>
internal sealed class Page : IDisposable
{
    private EventHandler? onChanged;

    public int Refreshes { get; private set; }

    public object? Content { get; set; }

    /// <summary>A page that is subscribed to the application's settings.</summary>
    public static Page Opened(object? content = null)
    {
        var page = new Page { Content = content };
        page.Open(App.Settings);
        return page;
    }

    public static Func<int> CountBesideSibling(Page page, int count)
    {
        Array.ForEach([count], _ => page.Refresh());
        return () => count;
    }

    public static Func<int> Count(int count) => () => count;

    public static Action RefreshOf(Page page) => () => page.Refresh();

    public static async Task RefreshAfterAsync(Page page, Task signal)
    {
        await Task.CompletedTask;
        await signal.ConfigureAwait(false);
        page.Refresh();
    }

    public static IEnumerable<int> Lines(Page page)
    {
        yield return 0;
        yield return page.Refreshes;
    }

    public void Refresh() => Refreshes++;

    public void OnChanged(object? sender, EventArgs e) => Refresh();

    public void OnTick(object? state) => Refresh();

    public void OnSignal(object? state, bool timedOut) => Refresh();

    public Action Render(Barrier gate) => () =>
    {
        gate.SignalAndWait();
        gate.SignalAndWait();
        Refresh();
    };

    public void Open(Settings settings) => settings.Changed += onChanged = (_, _) => Refresh();

    public void Close(Settings settings) => settings.Changed -= onChanged;

    public Action Lambda() => () => Refresh();

    public Action LocalFunction()
    {
        return Redraw;

        void Redraw() => Refresh();
    }

    public Func<int> CountBesideSibling(int count)
    {
        Array.ForEach([count], by => Refreshes += by + count);
        return () => count;
    }

    public async Task LoadAsync(Task signal)
    {
        await signal.ConfigureAwait(false);
        Refresh();
    }

    public void Dispose() => Content = null;
}
