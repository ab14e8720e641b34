using System.Runtime.CompilerServices;
using LeakCheck.Inspection;

namespace LeakCheck.Tests.Verdict;

/// <summary>When the test does not hold the subject, the collector is the judge.</summary>
[Category("Verdict")]
public class CollectorTests
{
    [ThreadStatic]
    private static Page? current;

    [Test]
    public async Task A_scenario_that_lets_go_passes_without_a_look_at_the_heap()
    {
        var looks = Inspector.Looks;
        LeakAssert.CollectedAfter(() => new Page());
        await LeakAssert.CollectedAfterAsync(async () =>
        {
            var page = new Page();
            await page.SaveAsync();
            return page;
        });
        Assert.That(Inspector.Looks, Is.EqualTo(looks));
    }

    [Test]
    public async Task What_a_scenario_captures_stays_alive_during_the_check()
    {
        var publisher = new Publisher();
        Assert.That(Expect.Leak(() => LeakAssert.CollectedAfter(() => Subscribe(publisher), Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.InstanceEvent));

        var other = new Publisher();
        var leak = await Expect.LeakAsync(LeakAssert.CollectedAfterAsync(() => Task.FromResult(Subscribe(other)), Expect.AtOnce));
        Assert.That(leak.Kind, Is.EqualTo(LeakKind.InstanceEvent));
    }

    [Test]
    public async Task Each_object_in_an_anonymous_object_or_a_tuple_is_checked()
    {
        using var anchor = new Anchor();
        LeakAssert.CollectedAfter(() => new { First = new Page(), Second = new Page(), Title = "literal", Count = 2, None = (Page?)null });
        LeakAssert.CollectedAfter(() => Tuple.Create(new Page(), new Page()));

        Assert.That(Expect.Leak(() => LeakAssert.CollectedAfter(() => new { First = new Page(), Second = anchor.Held = new Page() }, Expect.AtOnce)).ToString(), Does.StartWith("`Second` (Page)"));
        Assert.That(Expect.Leak(() => LeakAssert.CollectedAfter(() => Tuple.Create(new Page(), anchor.Held = new Page()), Expect.AtOnce)).TypeName, Is.EqualTo("Page"));
        var leak = await Expect.LeakAsync(LeakAssert.CollectedAfterAsync(() => Task.FromResult(new { Only = anchor.Held = new Page() }), Expect.AtOnce));
        Assert.That(leak.TypeName, Is.EqualTo("Page"));
    }

    [Test]
    public void A_scenario_runs_on_the_calling_thread_so_a_thread_static_shows()
    {
        var leak = Expect.Leak(() => LeakAssert.CollectedAfter(() => current = new Page(), Expect.AtOnce));
        Assert.That(current, Is.Not.Null);
        current = null;
        Assert.That(leak.Kind, Is.EqualTo(LeakKind.ThreadStatic));
    }

    [Test]
    public void A_weak_reference_of_either_kind_stands_for_its_target()
    {
        using var anchor = new Anchor();
        var (plain, generic) = Weakly(anchor);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(plain, Expect.AtOnce)).TypeName, Is.EqualTo("Page"));
        Assert.That(Expect.Leak(() => LeakAssert.Collected(generic, Expect.AtOnce)).TypeName, Is.EqualTo("Page"));

        anchor.Held = null;
        LeakAssert.Collected(plain);
        LeakAssert.Collected(generic);
    }

    [Test]
    public void A_weak_reference_whose_target_the_test_still_holds_says_so()
    {
        var page = new Page();
        var weak = new WeakReference(page);
        var leak = Expect.Leak(() => LeakAssert.Collected(weak, Expect.AtOnce));
        GC.KeepAlive(page);
        Assert.That(leak.ToString(), Does.Contain("the test itself still refers to it").And.Contain("pass the object itself"));
    }

    [Test]
    public void An_object_is_gone_only_after_its_finalizer_and_not_if_that_revives_it()
    {
        using var anchor = new Anchor();
        LeakAssert.CollectedAfter(() => new Phoenix(null));
        Assert.That(Expect.Leak(() => LeakAssert.CollectedAfter(() => new Phoenix(anchor), Expect.AtOnce)).Traces[0].ToString(), Does.Contain("Anchor.Live"));
    }

    [Test]
    public void An_object_behind_a_blocked_finalizer_fails_and_does_not_hang()
    {
        using var release = new ManualResetEventSlim();
        var started = new ManualResetEventSlim();
        Expect.Apart(() => GC.KeepAlive(new Blocker(started, release)));
        GC.Collect();
        started.Wait();
        try
        {
            Assert.That(Expect.Leak(() => LeakAssert.CollectedAfter(() => new Phoenix(null), Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.Finalizer));
        }
        finally
        {
            release.Set();
            GC.WaitForPendingFinalizers();
        }
    }

    [Test]
    public void The_pump_runs_before_each_attempt_and_there_are_several_even_with_no_time()
    {
        using var anchor = new Anchor();
        var pumped = 0;
        var options = Expect.AtOnce with { Pump = () => Expect.Apart(() => anchor.Held = ++pumped == 3 ? null : anchor.Held) };
        LeakAssert.CollectedAfter(() => anchor.Held = new Page(), options);
        Assert.That(pumped, Is.EqualTo(3));

        pumped = 0;
        var page = new Page();
        anchor.Held = page;
        LeakAssert.Collected(page, Expect.AtOnce with { Pump = options.Pump });
        Assert.That(pumped, Is.EqualTo(3));
    }

    [Test]
    public void Work_in_flight_gets_until_the_timeout()
    {
        LeakAssert.CollectedAfter(() => Delayed(TimeSpan.FromMilliseconds(200)), Expect.Patiently);
        Assert.That(Expect.Leak(() => LeakAssert.CollectedAfter(() => Delayed(TimeSpan.FromHours(1)), Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.PendingTask));

        static Page Delayed(TimeSpan delay)
        {
            var page = new Page();
            _ = page.WaitAsync(Task.Delay(delay));
            return page;
        }
    }

    [Test]
    public void A_failure_does_not_keep_its_subject_alive()
    {
        using var anchor = new Anchor();
        LeakAssert.CollectedAfter(() =>
        {
            var page = new Page();
            anchor.Held = page;
            anchor.Held = Assert.Throws<LeakException>(() => LeakAssert.Collected(page, Expect.AtOnce));
            return page;
        });
        Assert.That(anchor.Held, Is.TypeOf<LeakException>());
    }

    private static Page Subscribe(Publisher publisher)
    {
        var page = new Page();
        publisher.Changed += page.OnChanged;
        return page;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (WeakReference, WeakReference<Page>) Weakly(Anchor anchor)
    {
        var page = new Page();
        anchor.Held = page;
        return (new WeakReference(page), new WeakReference<Page>(page));
    }

    private sealed class Phoenix(Anchor? nest)
    {
        ~Phoenix() => nest?.Held = this;
    }

    private sealed class Blocker(ManualResetEventSlim started, ManualResetEventSlim release)
    {
        ~Blocker()
        {
            started.Set();
            release.Wait();
        }
    }
}
