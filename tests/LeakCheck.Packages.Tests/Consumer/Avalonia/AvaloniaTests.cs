using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.Threading;
using LeakCheck;

namespace Shop;

public class AvaloniaTests
{
    // Passed
    [AvaloniaFact, DetectLeaks]
    public void A_closed_window_is_released()
    {
        var window = Leaks.Track(new OrderWindow());
        window.Show();
        window.Close();
    }

    // Failed
    // says: is subscribed to App.ActualThemeVariantChanged
    // never says: queued
    // never says: KeptApplication
    [AvaloniaFact, DetectLeaks]
    public void A_window_that_the_application_holds_leaks()
    {
        var window = Leaks.Track(new OrderWindow(unsubscribes: false));
        window.Show();
        window.Close();
    }

    // Failed
    // says: Window is still alive
    // never says: queued
    // never says: GCHandle
    // never says: RunningTest
    [AvaloniaFact, DetectLeaks]
    public void A_window_left_open_leaks() => Leaks.Track(new Window()).Show();

    // Passed
    [AvaloniaFact, DetectLeaks]
    public async Task The_timer_of_a_click_is_waited_for()
    {
        var window = Leaks.Track(new OrderWindow());
        window.Show();
        await Task.Delay(1);
        window.MouseDown(new(50, 50), MouseButton.Left);
        window.MouseUp(new(50, 50), MouseButton.Left);
        window.Close();
    }

    // Failed
    // says: Clock.Tick
    [AvaloniaFact, DetectLeaks]
    public async Task A_running_timer_leaks()
    {
        await Task.Delay(1);
        Leaks.Track(new Clock()).Start();
    }

    // Passed
    [AvaloniaFact]
    public void A_check_that_blocks_the_UI_thread_from_another_ends() =>
        BlockOn(() => LeakAssert.CollectedAfter(() => new Clock()));

    // Failed
    // says: queued UI work
    [AvaloniaFact]
    public void Such_a_check_says_that_the_queue_holds_its_object()
    {
        var clock = new WeakReference(null);
        Post(clock);

        BlockOn(() => LeakAssert.Collected(clock));
    }

    // Passed
    [AvaloniaFact]
    public async Task An_awaited_check_on_another_thread_has_the_queue_run()
    {
        var window = new WeakReference(null);
        ShowAndClose(window);

        await Task.Run(() => LeakAssert.Collected(window, new LeakOptions { Timeout = TimeSpan.Zero }));
    }

    /// <summary>A task of the pool could be run inline by the thread that waits for it.</summary>
    private static void BlockOn(Action check) =>
        Task.Factory.StartNew(check, TaskCreationOptions.LongRunning).GetAwaiter().GetResult();

    private static void Post(WeakReference weak)
    {
        var clock = new Clock();
        weak.Target = clock;
        Dispatcher.UIThread.Post(() => clock.Start().Stop());
    }

    private static void ShowAndClose(WeakReference weak)
    {
        var window = new OrderWindow();
        weak.Target = window;
        window.Show();
        window.Close();
    }
}

public class MemberTests : Fixture
{
    [MustBeCollected]
    private OrderWindow? window;

    // Passed
    [AvaloniaFact]
    public void Teardown_may_close_the_window() => (window = new OrderWindow()).Show();

    // Failed
    // says: is subscribed to App.ActualThemeVariantChanged
    [AvaloniaFact]
    public void A_member_that_the_application_holds_leaks() => (window = new OrderWindow(unsubscribes: false)).Show();

    protected override void TearDown() => window?.Close();
}
