using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Callbacks;

public class CallbackProbeTests
{
    [TearDown]
    public void Reset() => Services.Downloader = new Downloader();

    [Test]
    public void A_callback_that_is_called_and_cleared_is_called_once_and_released()
    {
        var probe = CallbackProbe.For<Action>();
        Services.Downloader.Start(probe.Callback);
        probe.AssertNeverCalled();
        Services.Downloader.Finish();

        probe.AssertCalledOnce();
        AssertFails(() => probe.AssertReleased(NoWait), """
            `callback` (Action) is still held: it is stored in Downloader.Pending.

              static Services.Downloader   Downloader
              └─ property Pending          Action ← cut here, at Owners.cs:#
                 └─ the callback           Action (keeps # alive)

            Fix: clear Downloader.Pending once the callback has run or is no longer wanted.
                 The assignment is at Owners.cs:#, in Downloader.Start.
            Leak 768f48e4
            """);

        Services.Downloader.Pending = null;
        probe.AssertReleased();
    }

    [Test]
    public void A_second_call_is_reported_with_both_call_sites()
    {
        var probe = CallbackProbe.For<Action>();
        Downloader.CompleteTwice(probe.Callback);

        Assert.That(FailureOf(() => probe.AssertCalledOnce(NoWait)).Message, Does.Match(
            @"(?s)^The callback was called 2 times instead of once\.\n\nFirst call:\n  at Downloader\.Fail \(Owners\.cs:\d+\)\n.*Second call:\n  at Downloader\.Succeed \(Owners\.cs:\d+\)"));
    }

    [Test]
    public void A_callback_that_is_still_waiting_is_reported_with_its_holder()
    {
        var probe = CallbackProbe.For<Action>();
        Services.Downloader.StartWrapped(probe.Callback);

        AssertFails(() => probe.AssertCalledOnce(NoWait), """
            `callback` (Action) is not yet called and still held: it is captured by a callback stored in Downloader.Pending.

              static Services.Downloader                Downloader
              └─ property Pending                       Action Owners.cs:#
                 └─ lambda in Downloader.StartWrapped   Owners.cs:#
                    └─ captured `completion`            Action
                       └─ the callback                  Action

            Fix: make its holder call it.
                 If the call is only slow, raise LeakOptions.Timeout; if it waits in a queue, drain that in LeakOptions.Pump.
            Leak 55b4d899
            """);
    }

    [Test]
    public void A_callback_that_nothing_holds_is_reported_as_dropped()
    {
        var probe = CallbackProbe.For<Action>();
        Downloader.Forget(probe.Callback);

        AssertFails(() => probe.AssertCalledOnce(NoWait), """
            The callback was dropped without ever being called: nothing holds it any more, so no call can come.

            Fix: call it on every path, errors and early returns included, and keep whatever calls it alive until then.
            """);
    }

    [Test]
    public void A_callback_that_was_never_handed_out_proves_nothing()
    {
        var probe = CallbackProbe.For<Action>();

        Assert.That(FailureOf(() => probe.AssertCalledOnce(NoWait)).Message, Does.Contain("never handed out"));
        Assert.That(() => probe.AssertNeverCalled(), Throws.InvalidOperationException.With.Message.Contains("never handed out"));
        Assert.That(() => probe.AssertReleased(), Throws.InvalidOperationException.With.Message.Contains("never handed out"));
    }

    [Test]
    public void A_call_that_should_not_happen_is_reported_with_its_site()
    {
        var probe = CallbackProbe.For<Action>();
        Downloader.CompleteTwice(probe.Callback);

        Assert.That(FailureOf(() => probe.AssertNeverCalled()).Message, Does.StartWith("The callback should never be called, and was called 2 times.\n\nFirst call:\n  at Downloader.Fail"));
    }

    [Test]
    public void The_check_waits_for_a_call_that_the_pump_delivers()
    {
        var probe = CallbackProbe.For<Action>();
        var queue = new Queue<Action>([() => { }, () => { }, () => { }, () => { }, probe.Callback]);

        probe.AssertCalledOnce(new LeakOptions { Timeout = TimeSpan.FromMinutes(1), Pump = () => queue.Dequeue()() });
        Assert.That(queue, Is.Empty);
    }

    [Test]
    public void The_check_waits_for_a_call_from_another_thread()
    {
        var probe = CallbackProbe.For<WaitCallback>();
        ThreadPool.QueueUserWorkItem(probe.Callback);

        probe.AssertCalledOnce(new LeakOptions { Timeout = TimeSpan.FromMinutes(1) });
    }

    [Test]
    public void A_variable_of_the_test_does_not_hold_the_callback()
    {
        var probe = CallbackProbe.For<Action>();
        var callback = probe.Callback;

        probe.AssertReleased();
        callback();
        probe.AssertCalledOnce();
    }

    [Test]
    public void Every_read_gives_a_callback_that_removes_the_others()
    {
        var probe = CallbackProbe.For<Action>();
        Services.Downloader.Finished += probe.Callback;
        Services.Downloader.Finished += probe.Callback;
        GC.Collect();
        Services.Downloader.Finished -= probe.Callback;
        Assert.That(FailureOf(() => probe.AssertReleased(NoWait)).Leaks[0].Kind, Is.EqualTo(LeakKind.InstanceEvent));

        Services.Downloader.Finished -= probe.Callback;
        probe.AssertReleased();
    }

    [Test]
    public void The_probe_holds_neither_its_callback_nor_the_arguments()
    {
        var probe = CallbackProbe.For<Action<Document>>();

        LeakAssert.CollectedAfter(() => probe.Callback);
        LeakAssert.CollectedAfter(() =>
        {
            var document = new Document();
            probe.Callback(document);
            return document;
        });
        probe.AssertCalledOnce();
    }

    [Test]
    public void Calls_from_many_threads_are_all_counted()
    {
        var probe = CallbackProbe.For<Action>();

        Parallel.For(0, 10_000, _ => probe.Callback());

        Assert.That(probe.Calls, Is.EqualTo(10_000));
    }
}
