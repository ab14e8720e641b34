using LeakCheck;

namespace Shop;

[DetectLeaks(typeof(OrderWindow))]
public class WatchedTypeTests
{
    // Passed
    [AvaloniaFact]
    public void A_closed_window_leaves_no_instance() => ShowAndClose(new OrderWindow());

    // Failed
    // says: is subscribed to App.ActualThemeVariantChanged
    [AvaloniaFact]
    public void A_held_window_leaves_an_instance() => ShowAndClose(new OrderWindow(unsubscribes: false));

    private static void ShowAndClose(OrderWindow window)
    {
        window.Show();
        window.Close();
    }
}
