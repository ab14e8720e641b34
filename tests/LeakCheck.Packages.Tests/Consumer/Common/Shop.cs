using System.Collections.Concurrent;

namespace Shop;

public static class App
{
    public static readonly Settings Settings = new();

    public static readonly ConcurrentQueue<Editor> Recent = new();

    public static readonly ConcurrentQueue<Editor> Archive = new();
}

public sealed class Settings
{
    public event Action? Changed;

    public void Save() => Changed?.Invoke();
}

/// <summary>Leaks into its settings unless it is closed.</summary>
public sealed class Editor
{
    private readonly Settings settings;

    public Editor(Settings? settings = null)
    {
        this.settings = settings ?? App.Settings;
        this.settings.Changed += Redraw;
    }

    public int Redraws { get; private set; }

    public Editor Close()
    {
        settings.Changed -= Redraw;
        return this;
    }

    private void Redraw() => Redraws++;
}
