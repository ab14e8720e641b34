using System.Runtime.CompilerServices;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Runtimes;

/// <summary>Runtimes lay out a combined delegate in different ways. No verdict or trace shows it.</summary>
[Category("Verdict")]
public class CombinedDelegateTests
{
    private static readonly LeakOptions Briefly = Expect.AtOnce with { MaxRoundTrips = 64 };

    private static event EventHandler? Changed;

    [TearDown]
    public void Unsubscribe() => Changed -= Changed;

    [Test]
    public void CapturesOnly_sees_every_handler()
    {
        var (allowed, other) = (new Page(), new Page());
        var both = (EventHandler)allowed.OnChanged + other.OnChanged;

        Assert.That(Expect.Leak(() => LeakAssert.CapturesOnly(both, allowed)).ToString(), Does.Contain("Page"));
        LeakAssert.CapturesOnly(both, allowed, other);
    }

    [Test]
    public void CapturesOnly_sees_the_handlers_that_a_lambda_captures()
    {
        var (allowed, other) = (new Page(), new Page());
        var wrapped = Wrap((EventHandler)allowed.OnChanged + other.OnChanged);

        Expect.Leak(() => LeakAssert.CapturesOnly(wrapped, allowed));
        LeakAssert.CapturesOnly(wrapped, allowed, other);
    }

    [Test]
    public void The_method_that_a_delegate_caches_is_no_capture()
    {
        var page = new Page();
        EventHandler handler = page.OnChanged;
        Assert.That(handler.Method.Name, Is.EqualTo(nameof(Page.OnChanged)));

        LeakAssert.CapturesOnly(handler, page);
        Expect.Leak(() => LeakAssert.CapturesOnly(handler));
    }

    [Test]
    public void DoesNotCapture_sees_every_handler()
    {
        var page = new Page();
        var both = (EventHandler)new Page().OnChanged + page.OnChanged;

        Expect.Leak(() => LeakAssert.DoesNotCapture(both, page));
        LeakAssert.DoesNotCapture(both, new Page());
    }

    [Test]
    public void One_that_only_the_test_holds_does_not_count()
    {
        var page = new Page();
        var both = (EventHandler)page.OnChanged + new Page().OnChanged;
        using (new Anchor(both))
            Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));

        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(both);
    }

    [Test]
    public void A_handler_among_others_is_a_leak_until_it_is_removed()
    {
        var page = new Page();
        Changed += new Page().OnChanged;
        Changed += page.OnChanged;
        Changed += new Page().OnChanged;
        var leak = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
        Changed -= page.OnChanged;

        Assert.That(leak.ToString(), Does.Contain("remove Page.OnChanged"));
        LeakAssert.Collected(page, Expect.AtOnce);
    }

    [Test]
    public void The_handlers_of_a_dead_publisher_hold_nothing()
    {
        var page = new Page();
        CombineAndDrop(page);
        LeakAssert.Collected(page, Expect.AtOnce);
    }

    [Test]
    public void A_lambda_among_others_is_to_be_kept_in_a_field()
    {
        Changed += Ignore;
        var leak = Expect.Leak(() => LeakAssert.CollectedAfter(SubscribeLambda, Expect.AtOnce));

        Assert.That(leak.ToString(), Does.Contain("keep the handler in a field"));
    }

    [Test]
    public void The_signature_is_the_same_for_one_subscriber_or_two_and_on_every_runtime()
    {
        var alone = Expect.Leak(() => LeakAssert.CollectedAfter(Subscribe, Expect.AtOnce));
        var second = Expect.Leak(() => LeakAssert.CollectedAfter(Subscribe, Expect.AtOnce));

        Assert.That(new[] { alone.Signature, second.Signature }, Is.All.EqualTo("f0d45ea5"));
    }

    [Test]
    [Category("Slow")]
    public void NoGrowth_names_the_event_and_the_handler()
    {
        void Trip() => Changed += new Page().OnChanged;
        var failure = Assert.Throws<LeakException>(() => LeakAssert.NoGrowth(Trip, Briefly))!;
        Assert.That(failure.Message, Does.Contain("CombinedDelegateTests.Changed").And.Contain("Page.OnChanged"));
    }

    [TestCase(false)]
    [TestCase(true)]
    [Category("Slow")]
    public void NoGrowth_sees_one_handler_added_again_and_again(bool isStatic)
    {
        EventHandler handler = isStatic ? Ignore : new Page().OnChanged;
        var failure = Assert.Throws<LeakException>(() => LeakAssert.NoGrowth(() => Changed += handler, Briefly))!;
        Assert.That(failure.Message, Does.Contain("CombinedDelegateTests.Changed"));
    }

    private static void Ignore(object? sender, EventArgs e)
    {
    }

    private static Action Wrap(EventHandler inner) => () => inner(null, EventArgs.Empty);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void CombineAndDrop(Page page) =>
        GC.KeepAlive((EventHandler)page.OnChanged + Ignore + page.OnChanged);

    private static Page Subscribe()
    {
        var page = new Page();
        Changed += page.OnChanged;
        return page;
    }

    private static Page SubscribeLambda()
    {
        var page = new Page();
        Changed += (sender, e) => page.OnChanged(sender, e);
        return page;
    }
}
