namespace LeakCheck.Desktop.Cases;

/// <summary>A publisher that lives as long as the application.</summary>
internal sealed class Settings
{
    public static Settings Shared { get; } = new();

    public event EventHandler? Changed;

    public void Raise() => Changed?.Invoke(this, EventArgs.Empty);
}
