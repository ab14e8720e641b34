using LeakCheck;
using TUnit.Core.Executors;
using TUnit.Core.Interfaces;

namespace Shop;

[DetectLeaks]
public sealed class TUnitFeatureTests : IDisposable
{
    private static int tries;

    private Editor? fromConstructor = Leaks.Track(new Editor());
    private bool closeOnDispose = true;

    // Passed, Failed
    // says: Editor is still alive
    [Test, Arguments(false), Arguments(true)]
    public void The_constructor_can_track_and_the_check_comes_after_Dispose(bool leak) => closeOnDispose = !leak;

    // Passed, Failed
    // says: event Changed
    [Test, Arguments(false), Arguments(true), Timeout(600_000)]
    public void A_test_with_a_timeout_is_checked(bool leak, CancellationToken cancellation) => Open(leak);

    // Passed, Failed
    // says: event Changed
    [Test, Arguments(false), Arguments("leak")]
    public void A_generic_test_is_checked<T>(T leak) => Open(leak is string);

    // Passed, Failed
    // says: event Changed
    // prints: ran through the user's executor
    [Test, Arguments(false), Arguments(true), TestExecutor<Announced>]
    public void A_users_own_executor_still_runs_the_test(bool leak) => Open(leak);

    // Passed
    // prints: try 2
    [Test, Retry(2)]
    public void A_retry_is_not_blamed_for_the_attempt_that_failed()
    {
        Console.WriteLine($"try {++tries}");
        Open(leak: tries == 1);
        if (tries == 1)
            Assert.Fail("not yet");
    }

    public void Dispose()
    {
        if (closeOnDispose)
            fromConstructor!.Close();
        fromConstructor = null;
    }

    private static void Open(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}

public sealed class Announced : ITestExecutor
{
    public ValueTask ExecuteTest(TestContext context, Func<ValueTask> action)
    {
        Console.WriteLine("ran through the user's executor");
        return action();
    }
}

public sealed class TUnitArgumentTests
{
    public static IEnumerable<Func<(bool, Editor)>> Editors() =>
        [() => (false, new Editor().Close()), () => (true, new Editor())];

    public static IEnumerable<Func<Editor>> Closed() => [() => new Editor().Close()];

    public static IEnumerable<Func<(bool, Channel)>> Channels() =>
        [() => (false, new Channel()), () => (true, new Channel())];

    // Passed, Failed
    // says: event Changed
    [Test, MethodDataSource(nameof(Editors))]
    public void An_argument_in_a_row_does_not_count(bool leak, Editor editor) => LeakAssert.Collected(editor);

    // Passed
    [Test, MethodDataSource(nameof(Closed))]
    public async Task An_only_argument_does_not_count(Editor editor)
    {
        await Task.Yield();
        await LeakAssert.CollectedAsync(editor);
    }

    // Passed, Failed
    // says: event Changed
    [Test, MethodDataSource(nameof(Channels))]
    public void A_disposable_argument_does_not_count(bool leak, Channel channel)
    {
        if (leak)
            App.Settings.Changed += channel.Dispose;
        LeakAssert.Collected(channel);
    }

    // Failed
    // says: HashSet<object>
    [Test, MethodDataSource(nameof(Listed))]
    public void Another_argument_is_a_holder(Editor editor, HashSet<object> open) => LeakAssert.Collected(editor);

    public static IEnumerable<Func<(Editor, HashSet<object>)>> Listed() => [() => WithSet(new Editor().Close())];

    private static (Editor, HashSet<object>) WithSet(Editor editor) => (editor, [editor]);
}

public sealed class Channel : IDisposable
{
    public void Dispose()
    {
    }
}
