using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>What the test's frames hold, and no more and no less.</summary>
[Category("Verdict")]
public class FrameTests
{
    private static string? name;

    private static event EventHandler? Ticked;

    [Test]
    public async Task A_publisher_in_a_variable_counts_after_the_test_has_returned_the_checks_task()
    {
        var leak = await Expect.LeakAsync(ReturnsItsCheck(Expect.AtOnce, unsubscribeAfter: null));
        Assert.That(leak.Kind, Is.EqualTo(LeakKind.InstanceEvent));
    }

    [Test]
    public Task Such_a_check_still_waits_for_work_in_flight() =>
        ReturnsItsCheck(Expect.Patiently, unsubscribeAfter: TimeSpan.FromMilliseconds(300));

    [Test]
    public void A_pointer_to_one_static_does_not_make_the_others_the_tests()
    {
        name = null;
        var leak = Expect.Leak(() => LazyInitializer.EnsureInitialized(ref name, () =>
        {
            LeakAssert.CollectedAfter(Subscribed, Expect.AtOnce);
            return "";
        }));
        Ticked = null;
        Assert.That(leak.Traces, Has.Count.EqualTo(1), leak.ToString());

        static Page Subscribed()
        {
            var page = new Page();
            Ticked += page.OnChanged;
            Ticked.Invoke(null, EventArgs.Empty);
            return page;
        }
    }

    [Test]
    public void A_pointer_into_an_object_that_nothing_else_holds_counts()
    {
        var page = new Page();
        ref var element = ref Wrap(page);
        Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
        element = null;

        [MethodImpl(MethodImplOptions.NoInlining)]
        static ref Publisher? Wrap(Page page) => ref new Publisher?[] { new() { Kept = page }, null }[1];
    }

    [Test]
    public void A_trace_names_the_variable_unless_the_build_has_done_away_with_it()
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Changed += page.OnChanged;
        var root = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces[0].Steps[0].Description;
        GC.KeepAlive(publisher);

        const string Named = "the test's variable `publisher`";
        Assert.That(root, Expect.IsUnoptimized ? Is.EqualTo(Named) : Is.AnyOf(Named, "a variable of the test"));
    }

    [Test]
    public void A_publisher_counts_when_the_optimizer_has_taken_its_holder_apart() =>
        Assert.That(Expect.Leak(ChecksBesideSmallHolder).Kind, Is.EqualTo(LeakKind.InstanceEvent));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ChecksBesideSmallHolder()
    {
        var page = new Page();
        var holder = new StrongBox<Publisher>(new Publisher());
        holder.Value!.Changed += page.OnChanged;
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(holder.Value);
    }

    /// <summary>Optimized code would drop the publisher at the call, as it is not used again.</summary>
    [MethodImpl(MethodImplOptions.NoOptimization)]
    private static Task ReturnsItsCheck(LeakOptions options, TimeSpan? unsubscribeAfter)
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Changed += page.OnChanged;
        if (unsubscribeAfter is { } delay)
            _ = UnsubscribeAsync(publisher, page, delay);

        return LeakAssert.CollectedAsync(page, options);
    }

    private static async Task UnsubscribeAsync(Publisher publisher, Page page, TimeSpan delay)
    {
        await Task.Delay(delay);
        publisher.Changed -= page.OnChanged;
    }
}
