using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Themes.Simple;
using Avalonia.Threading;

[assembly: AvaloniaTestApplication(typeof(Shop.App))]

namespace Shop;

public sealed class App : Application
{
    public override void Initialize() => Styles.Add(new SimpleTheme());
}

/// <summary>Follows the application's theme from the time it opens.</summary>
public sealed class OrderWindow : Window
{
    public OrderWindow(bool unsubscribes = true)
    {
        Content = new Button { Content = "Pay", Width = 2000, Height = 2000 };
        var application = Application.Current!;
        Opened += (_, _) => application.ActualThemeVariantChanged += Restyle;
        if (unsubscribes)
            Closed += (_, _) => application.ActualThemeVariantChanged -= Restyle;
    }

    private void Restyle(object? sender, EventArgs e) => InvalidateVisual();
}

public sealed class Clock
{
    public DispatcherTimer Start()
    {
        var timer = new DispatcherTimer { Interval = TimeSpan.FromHours(1) };
        timer.Tick += Tick;
        timer.Start();
        return timer;
    }

    private void Tick(object? sender, EventArgs e)
    {
    }
}
