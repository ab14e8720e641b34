using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Callbacks;

public class DoesNotEscapeTests
{
    [TearDown]
    public void Reset() => Services.Downloader = new Downloader();

    [Test]
    public void A_callback_that_is_only_called_does_not_escape() => LeakAssert.DoesNotEscape<Action>(Downloader.CompleteTwice);

    [Test]
    public void A_callback_that_is_stored_escapes() => AssertFails(() => LeakAssert.DoesNotEscape<Action>(Services.Downloader.Start), """
        `callback` (Action) is still held after the call returned: it is stored in Downloader.Pending.

          static Services.Downloader   Downloader
          └─ property Pending          Action ← cut here, at Owners.cs:#
             └─ the callback           Action (keeps # alive)

        Fix: clear Downloader.Pending once the callback has run or is no longer wanted.
             The assignment is at Owners.cs:#, in Downloader.Start.
        Leak 768f48e4
        """);

    [Test]
    public void A_callback_that_is_wrapped_escapes() => AssertFails(() => LeakAssert.DoesNotEscape<Action>(Services.Downloader.StartWrapped), """
        `callback` (Action) is still held after the call returned: it is captured by a callback stored in Downloader.Pending.

          static Services.Downloader                Downloader
          └─ property Pending                       Action ← cut here, at Owners.cs:#
             └─ lambda in Downloader.StartWrapped   Owners.cs:#
                └─ captured `completion`            Action
                   └─ the callback                  Action (keeps # alive)

        Fix: clear Downloader.Pending once the callback has run or is no longer wanted.
             The assignment is at Owners.cs:#, in Downloader.StartWrapped.
        Leak 55b4d899
        """);

    [Test]
    public void A_callback_that_is_combined_with_others_escapes()
    {
        Services.Downloader.Finished += GC.Collect;

        AssertFails(() => LeakAssert.DoesNotEscape<Action>(callback => Services.Downloader.Finished += callback), """
            `callback` (Action) is still held after the call returned: it is subscribed to Downloader.Finished.

              static Services.Downloader   Downloader
              └─ event Finished            ← cut here
                 └─ the callback           Action (keeps # alive)

            Fix: remove the callback with -= when it is no longer wanted, once for each +=.
                 The += is one of these:
                 - at DoesNotEscapeTests.cs:#, in DoesNotEscapeTests.A_callback_that_is_combined_with_others_escapes
                 - at DoesNotEscapeTests.cs:#, in DoesNotEscapeTests.A_callback_that_is_combined_with_others_escapes
            Leak f1bd3fbb
            """);
    }

    [Test]
    public void A_callback_that_is_converted_to_another_delegate_type_escapes() => Assert.That(
        FailureOf(() => LeakAssert.DoesNotEscape<ThreadStart>(callback => Services.Downloader.Start(new Action(callback)))).Leaks[0].Traces[0].BlamedReference,
        Is.EqualTo("Downloader.Pending"));

    [Test]
    public void A_callback_escapes_into_an_object_that_only_the_test_holds()
    {
        var downloader = new Downloader();

        AssertFails(() => LeakAssert.DoesNotEscape<Action>(downloader.Start), """
            `callback` (Action) is still held after the call returned: it is stored in Downloader.Pending.

              a variable of the test   Downloader
              └─ property Pending      Action ← cut here, at Owners.cs:#
                 └─ the callback       Action (keeps # alive)

            Fix: clear Downloader.Pending once the callback has run or is no longer wanted.
                 The assignment is at Owners.cs:#, in Downloader.Start.
            Leak 768f48e4
            """);
    }

    [Test]
    public void A_callback_that_is_stored_and_cleared_within_the_call_does_not_escape() => LeakAssert.DoesNotEscape<Action>(callback =>
    {
        Services.Downloader.Start(callback);
        Services.Downloader.Finish();
        Services.Downloader.Pending = null;
    });

    [Test]
    public void A_callback_that_waits_for_a_task_escapes()
    {
        var reply = new TaskCompletionSource();

        var failure = FailureOf(() => LeakAssert.DoesNotEscape<Action<Task>>(callback => reply.Task.ContinueWith(callback, TaskScheduler.Default)));

        Assert.That(failure.Leaks[0].Kind, Is.EqualTo(LeakKind.PendingTask), failure.Message);
    }

    [Test]
    public void A_lazy_query_lets_its_predicate_escape_and_an_eager_one_does_not()
    {
        int[] numbers = [1, 2];
        IEnumerable<int>? result = null;

        LeakAssert.DoesNotEscape<Func<int, bool>>(predicate => result = numbers.Where(predicate).ToList());
        AssertFails(() => LeakAssert.DoesNotEscape<Func<int, bool>>(predicate => result = numbers.Where(predicate)), """
            `callback` (Func<int, bool>) is still held after the call returned:
            the test kept it, or a query, iterator or delegate that was made from it.

              a variable of the test   Func<int, bool> ← cut here
              └─ the callback          Func<int, bool> (keeps # alive)

            Fix: finish with the callback before the call returns, with ToList() for a query. A lazy result calls it later.
            Leak c095ca0c
            """);
    }

    [Test]
    public void An_exception_of_the_call_comes_through() =>
        Assert.That(() => LeakAssert.DoesNotEscape<Action>(_ => throw new FormatException()), Throws.TypeOf<FormatException>());

    [Test]
    public void A_call_that_cannot_be_judged_is_refused()
    {
        Assert.That(() => LeakAssert.DoesNotEscape<Action>(null!), Throws.ArgumentNullException);
        Assert.That(() => LeakAssert.DoesNotEscape<Action>(async _ => await Task.Yield()), Throws.ArgumentException.With.Message.Contains("The call is async"));
        Assert.That(() => LeakAssert.DoesNotEscape<Delegate>(_ => { }), Throws.ArgumentException.With.Message.Contains("Delegate has no signature"));
    }
}
