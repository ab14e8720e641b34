using LeakCheck;

namespace Shop;

/// <summary>Makes two tests track while both are running.</summary>
internal static class Meeting
{
    private static readonly Barrier Both = new(2);

    public static void During(Action action)
    {
        Meet();
        action();
        Meet();
    }

    private static void Meet()
    {
        if (!Both.SignalAndWait(TimeSpan.FromMinutes(10)))
            Assert.Fail("The tests did not run in parallel.");
    }
}

[TestClass, DetectLeaks]
public class LeakingNeighbourTests : Fixture
{
    // Failed
    // says: Editor is still alive
    [Test]
    public void A_leak_fails_its_own_test_among_parallel_ones() => Meeting.During(() => Leaks.Track(new Editor()));
}

[TestClass, DetectLeaks]
public class CleanNeighbourTests : Fixture
{
    // Passed
    [Test]
    public void A_parallel_tests_leak_does_not_fail_a_clean_one() => Meeting.During(() => Leaks.Track(new Editor()).Close());
}

[TestClass, DetectLeaks]
public class ForeignThreadTests : Fixture
{
    // Failed
    // says: A thread that the test did not start can call it only in a test that does not run in parallel
    [Test]
    public Task A_foreign_thread_cannot_track_for_a_parallel_test() => OnForeignThread(() => Leaks.Track(new Editor()).Close());

    internal static Task OnForeignThread(Action action)
    {
        using (ExecutionContext.SuppressFlow())
            return Task.Run(action);
    }
}

[TestClass, DetectLeaks, Alone]
public class SolitaryTests : Fixture
{
    private static ExecutionContext? earlier;

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public Task A_foreign_thread_tracks_for_a_test_that_runs_alone(bool leak) =>
        ForeignThreadTests.OnForeignThread(() => Leaks.Track(leak ? new Editor() : new Editor().Close()));

    // Passed
    [Test]
    public void Work_that_outlives_its_test_is_told_so() => TrackForTheEarlierTest();

    // Passed
    [Test]
    public void Work_that_outlives_its_test_does_not_fail_the_next() => TrackForTheEarlierTest();

    /// <summary>Whichever of the two tests runs first plays the earlier one.</summary>
    private static void TrackForTheEarlierTest()
    {
        if (Interlocked.Exchange(ref earlier, ExecutionContext.Capture()) is not { } context)
            return;

        try
        {
            ExecutionContext.Run(context, _ => Leaks.Track(new Editor()), null);
        }
        catch (InvalidOperationException exception) when (exception.Message.Contains("after that test ended"))
        {
            return;
        }

        Assert.Fail("The object was tracked.");
    }
}
