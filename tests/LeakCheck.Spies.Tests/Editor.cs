namespace LeakCheck.Spies.Tests;

/// <summary>The tests pin this file's line numbers.</summary>
internal sealed class Editor(ISettings settings)
{
    public int Refreshes { get; private set; }

    public Editor Open()
    {
        settings.Changed += OnChanged;
        return this;
    }

    public Editor Close()
    {
        settings.Changed -= OnChanged;
        return this;
    }

    public Editor OpenWithLambda()
    {
        settings.Changed += (_, _) => Refreshes++;
        return this;
    }

    public Editor CloseWithLambda()
    {
        settings.Changed -= (_, _) => Refreshes++;
        return this;
    }

    public void OnChanged(object? sender, EventArgs e) => Refreshes++;
}
