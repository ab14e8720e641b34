namespace LeakCheck.Tests.Diagnosis;

internal sealed class Settings
{
    private EventHandler? saved;

    public static event EventHandler? Reloaded;

    public event EventHandler? Changed;

    public event EventHandler Saved
    {
        add => saved += value;
        remove => saved -= value;
    }

    public Delegate? Callback { get; set; }

    public static void Reload() => Reloaded?.Invoke(null, EventArgs.Empty);

    public void Change() => Changed?.Invoke(this, EventArgs.Empty);
}

internal sealed class Link(object next)
{
    public object Next { get; } = next;
}

public interface INavigator
{
    event EventHandler Navigated;

    object Current { get; }

    void Show(object page);
}

public interface INavigatorHost
{
    INavigator Navigator { get; }
}
