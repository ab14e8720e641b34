namespace LeakCheck.Manual.Tests.Shop;

public class FixedEditor(Settings settings)
{
    private readonly char[] text = new char[1_000_000];

    public void Open() => settings.Changed += OnChanged;

    public void Close() => settings.Changed -= OnChanged;

    private void OnChanged(object? sender, EventArgs e) => Redraw();

    private void Redraw() => Array.Clear(text);
}
