using Avalonia.Controls;
using Avalonia.Headless;
using LeakCheck;

namespace Shop;

/// <summary>The application comes and goes inside the test.</summary>
[DetectLeaks]
public class SessionTests
{
    // Passed
    [Fact]
    public Task A_session_finishes_its_work() => Dispatch(() =>
    {
        var window = Leaks.Track(new OrderWindow());
        window.Show();
        window.Close();
    });

    // Failed
    // says: Clock.Tick
    [Fact]
    public async Task A_later_application_hides_no_leak()
    {
        await Dispatch(() => Leaks.Track(new Clock()).Start());
        await Dispatch(() => new Window().Close());
    }

    private static Task Dispatch(Action action) =>
        HeadlessUnitTestSession.GetOrStartForAssembly(typeof(App).Assembly).Dispatch(action, CancellationToken.None);
}
