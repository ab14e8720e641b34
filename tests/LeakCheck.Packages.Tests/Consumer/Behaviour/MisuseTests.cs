using System.Diagnostics.CodeAnalysis;
using LeakCheck;

namespace Shop;

[TestClass]
public class MisuseTests : Fixture
{
    // Failed
    // says: which has no [DetectLeaks]
    [Test]
    public void Track_needs_DetectLeaks() => Leaks.Track(new Editor()).Close();

    // Failed
    // says: There is no object to check
    [Test, DetectLeaks]
    public void Track_refuses_null() => Leaks.Track<Editor>(null!);

    // Failed
    // says: int is a value type
    [Test, DetectLeaks]
    public void Track_refuses_a_boxed_value() => Leaks.Track<object>(42);

    // Failed
    // says: A string literal or interned string can never be collected
    [Test, DetectLeaks]
    public void Track_refuses_a_string_literal() => Leaks.Track("editor");

    // Failed
    // says: A Type from an assembly that cannot unload can never be collected
    [Test, DetectLeaks]
    public void Track_refuses_a_type() => Leaks.Track(typeof(Editor));

    // Failed
    // says: Write Leaks.Track(await ...)
    [Test, DetectLeaks]
    [SuppressMessage("Reliability", "LEAK202", Justification = "The mistake is made on purpose, to see it fail at run time.")]
    public async Task Track_refuses_a_task_in_place_of_its_result() => await Leaks.Track(Task.FromResult(new Editor()));

    // Passed
    [Test, DetectLeaks]
    public void Track_takes_a_task_that_is_meant() => _ = Leaks.Track<Task>(Task.FromResult(new object()));

    // Failed
    // says: Put `await` before CollectedAsync
    [Test]
    [SuppressMessage("Reliability", "LEAK203", Justification = "The mistake is made on purpose, to see it fail at run time.")]
    public void A_check_that_is_not_awaited_fails() => _ = LeakAssert.CollectedAfterAsync(() => new TaskCompletionSource<Editor>().Task);

    // Failed
    // says: Put `await` before CollectedAsync
    [Test]
    [SuppressMessage("Reliability", "LEAK203", Justification = "The mistake is made on purpose, to see it fail at run time.")]
    public void A_check_of_a_leak_that_is_not_awaited_fails() => _ = LeakAssert.CollectedAsync(new Editor(), new LeakOptions { Timeout = TimeSpan.FromSeconds(20) });

    // Failed
    // says: [SkipLeakDetection] has a blank reason
    [Test, SkipLeakDetection("")]
    public void SkipLeakDetection_needs_a_reason() => App.Settings.Save();

    // Failed
    // says: [DetectLeaks] was given null
    [Test, DetectLeaks(null!)]
    public void DetectLeaks_refuses_null() => App.Settings.Save();

    // Failed
    // says: [DetectLeaks]: int is a value type
    [Test, DetectLeaks(typeof(int))]
    public void DetectLeaks_refuses_a_type_without_instances() => App.Settings.Save();
}
