using LeakCheck;

namespace Shop;

/// <summary>Each framework holds a running test in its own way, and none of that may count as a holder.</summary>
[TestClass]
public class HeldByTheTestTests : Fixture
{
    private readonly Settings own = new();
    private Editor? current;

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public void A_fixture_field_does_not_count_but_a_publisher_in_one_does(bool leak)
    {
        current = new Editor(own);
        LeakAssert.Collected(leak ? current : current.Close());
    }

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public async Task An_async_tests_variables_and_fixture_do_not_count(bool leak)
    {
        var editor = current = new Editor();
        await Task.Delay(10);
        if (!leak)
            editor.Close();
        await LeakAssert.CollectedAsync(editor);
        LeakAssert.Collected(editor);
    }

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public Task An_async_scenario_is_judged(bool leak) => LeakAssert.CollectedAfterAsync(async () =>
    {
        var editor = new Editor();
        await Task.Yield();
        return leak ? editor : editor.Close();
    });
}
