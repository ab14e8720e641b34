namespace LeakCheck.Manual.Tests.Shop;

public static class App
{
    public static Settings Settings { get; } = new();

    public static List<object> Recent { get; } = [];
}

public interface ISettings
{
    event EventHandler? Changed;
}

public class Settings : ISettings
{
    public event EventHandler? Changed;

    public void Save() => Changed?.Invoke(this, EventArgs.Empty);
}

public interface IHistory
{
    void Add(Page page);
}

public class Page
{
    public string Title { get; set; } = "";

    public static async Task<Page> LoadAsync()
    {
        await Task.Yield();
        return new Page();
    }

    public void Visit(IHistory history) => history.Add(this);

    public void Follow(ISettings settings) => settings.Changed += Refresh;

    public void Leave(ISettings settings) => settings.Changed -= Refresh;

    public Func<string> Caption() => () => Title;

    public IEnumerable<char> Letters() => Title.Where(letter => letter != Title[0]);

    public async Task SaveAfterAsync(Task signal)
    {
        await signal;
        Title = "Saved";
    }

    private void Refresh(object? sender, EventArgs e) => Title = "Changed";
}

public class Tab
{
    public Page? Page { get; set; }
}

/// <summary>A main loop that LeakCheck knows nothing of.</summary>
public class GameLoop
{
    private readonly Queue<Func<string>> pending = new();

    public void Post(Func<string> work) => pending.Enqueue(work);

    public void RunFrame()
    {
        while (pending.TryDequeue(out var work))
            work();
    }
}
