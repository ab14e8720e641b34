using LeakCheck;

#if DEBUG
#error A Release build must not define DEBUG.
#endif

namespace Shop;

/// <summary>Optimized code would drop each of these publishers before the check, and the leak would pass.</summary>
[TestClass]
public class LocalPublisherTests : Fixture
{
    private static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public async Task A_publisher_that_is_not_used_after_an_await_still_counts(bool leak)
    {
        var settings = new Settings();
        var editor = new Editor(settings);
        CloseUnless(leak, editor);
        await LeakAssert.CollectedAsync(editor, AtOnce);
    }

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public void A_publisher_counts_after_a_loop_long_enough_to_be_compiled_again(bool leak)
    {
        var settings = new Settings();
        var editor = new Editor(settings);
        for (var i = 0; i < 100_000; i++)
            settings.Save();
        CloseUnless(leak, editor);
        LeakAssert.Collected(editor, AtOnce);
    }

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public void A_publisher_in_a_helper_counts(bool leak) => CheckAfter(editor => CloseUnless(leak, editor));

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public void A_publisher_from_a_deconstructed_record_counts(bool leak)
    {
        var (settings, editor) = Rig.Open();
        CloseUnless(leak, editor);
        LeakAssert.Collected(editor, AtOnce);
    }

    // Passed, Failed
    // says: RedrawAfter
    [Cases, Case(false), Case(true)]
    public void A_task_source_that_never_leaves_the_test_counts(bool leak)
    {
        var signal = new TaskCompletionSource();
        var editor = new Editor().Close();
        _ = RedrawAfter(leak ? signal.Task : Task.CompletedTask, editor);
        LeakAssert.Collected(editor, AtOnce);
        signal.SetResult();
    }

    // Passed
    [Test]
    public void A_publisher_whose_block_has_ended_does_not_count()
    {
        Editor editor;
        {
            var settings = new Settings();
            editor = new Editor(settings);
        }

        LeakAssert.Collected(editor, AtOnce);
    }

    private static void CloseUnless(bool leak, Editor editor)
    {
        if (!leak)
            editor.Close();
    }

    private static void CheckAfter(Action<Editor> use)
    {
        var settings = new Settings();
        var editor = new Editor(settings);
        use(editor);
        LeakAssert.Collected(editor, AtOnce);
    }

    private static async Task RedrawAfter(Task signal, Editor editor)
    {
        await signal.ConfigureAwait(false);
        GC.KeepAlive(editor);
    }

    private sealed record Rig(Settings Settings, Editor Editor)
    {
        public static Rig Open()
        {
            var settings = new Settings();
            return new Rig(settings, new Editor(settings));
        }
    }
}
