using LeakCheck;

namespace Shop;

[DetectLeaks]
public class RepetitionTests
{
    private int retries;
    private int repeats;

    // Passed
    // prints: try 2
    [Test, Retry(3)]
    public void Retry_tries_again_after_a_leak_and_forgets_it()
    {
        TestContext.Out.WriteLine($"try {++retries}");
        Leaks.Track(retries == 1 ? new Editor() : new Editor().Close());
    }

    // Failed
    // says: Editor is still alive
    // never says: 2 Editor objects
    [Test, Retry(2)]
    public void Retry_fails_when_every_try_leaks() => Leaks.Track(new Editor());

    // Passed
    [Test, Repeat(3)]
    public void Repeat_passes_when_no_round_leaks() => Leaks.Track(new Editor()).Close();

    // Failed
    // says: event Changed
    [Test, Repeat(3)]
    public void Repeat_fails_when_one_round_leaks() => Leaks.Track(++repeats == 2 ? new Editor() : new Editor().Close());

    // Failed
    // says: event Changed
    [Test, Repeat(2)]
    public void Repeat_keeps_the_text_of_a_failed_assertion() => LeakAssert.CollectedAfter(() => new Editor());
}
