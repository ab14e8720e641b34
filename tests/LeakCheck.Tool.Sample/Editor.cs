namespace Sample;

internal static class App
{
    public static readonly Settings Settings = new();
}

internal sealed class Settings
{
    public event EventHandler? Changed;

    public void Change() => Changed?.Invoke(this, EventArgs.Empty);
}

internal sealed class Editor
{
    private string text = "the user's private text";

    public Editor() => App.Settings.Changed += Reload;

    public static bool ForgetsToUnsubscribe { get; set; } = true;

    public Editor Close()
    {
        if (!ForgetsToUnsubscribe)
            App.Settings.Changed -= Reload;
        return this;
    }

    private void Reload(object? sender, EventArgs arguments) => text = text.Trim();
}

/// <summary>Nothing ever holds one.</summary>
internal sealed class Toast;
