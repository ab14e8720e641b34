using System.Windows;
using System.Windows.Controls;

namespace LeakCheck.Desktop.Cases;

[Apartment(ApartmentState.STA)]
internal sealed class WpfAttributeTests
{
    [Test, DetectLeaks]
    public void A_closed_window_is_released()
    {
        var window = Leaks.Track(new OrderWindow());
        window.Show();
        window.Close();
    }

    [Test, DetectLeaks, MustFail("Settings.Changed")]
    public void A_window_that_stays_subscribed_leaks()
    {
        var window = Leaks.Track(new OrderWindow(unsubscribes: false));
        window.Show();
        window.Close();
    }

    [Test, DetectLeaks]
    public async Task An_async_test_is_checked_on_its_thread()
    {
        var window = Leaks.Track(new OrderWindow());
        window.Show();
        await Task.Delay(1);
        window.Close();
        await LeakAssert.CollectedAsync(window);
    }

    [Apartment(ApartmentState.STA)]
    internal sealed class WithMember
    {
        [MustBeCollected]
        private OrderWindow? member;

        [TearDown]
        public void Close_the_member() => member?.Close();

        [Test]
        public void Teardown_may_close_the_window() => (member = new OrderWindow()).Show();

        [Test, MustFail("Settings.Changed")]
        public void A_member_that_stays_subscribed_leaks() => (member = new OrderWindow(unsubscribes: false)).Show();
    }

    private sealed class OrderWindow : Window
    {
        public OrderWindow(bool unsubscribes = true)
        {
            (Width, Height, Content) = (200, 200, new Button());
            Settings.Shared.Changed += Refresh;
            if (unsubscribes)
                Closed += (_, _) => Settings.Shared.Changed -= Refresh;
        }

        private void Refresh(object? sender, EventArgs e) => InvalidateVisual();
    }
}
