using LeakCheck;

namespace Shop;

/// <summary>For every framework but xUnit 2, which does not wait for such a test.</summary>
[TestClass, DetectLeaks]
public class ValueTaskTests : Fixture
{
    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public async ValueTask A_value_task_test_can_track_after_an_await(bool leak)
    {
        await Task.Yield();
        Leaks.Track(leak ? new Editor() : new Editor().Close());
    }
}
