namespace LeakCheck.Manual.Tests.Shop;

public class Editor(Settings settings)
{
    private readonly char[] text = new char[1_000_000];

    public void Open() => settings.Changed += (_, _) => Redraw();

    public void Close() => settings.Changed -= (_, _) => Redraw();

    private void Redraw() => Array.Clear(text);
}
