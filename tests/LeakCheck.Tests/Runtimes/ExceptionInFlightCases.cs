using System.Runtime.CompilerServices;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Runtimes;

/// <summary>A stack can be read, and all its roots count, at every stage of an exception's way up it.</summary>
[Category("Verdict")]
public abstract class ExceptionInFlightCases
{
    /// <summary>Each holds the object that it takes from the box for as long as the action waits.</summary>
    private static readonly Dictionary<string, Action<StrongBox<object?>, Action>> Stages = new()
    {
        ["filter, in an optimized thrower"] = (box, wait) => InFilter(() => HoldOptimized(box, null), wait),
        ["filter, in an unoptimized thrower"] = (box, wait) => InFilter(() => HoldUnoptimized(box), wait),
        ["filter, in a caller of the thrower"] = (box, wait) => InFilter(() => HoldOptimized(box, Throw), wait),
        ["filter of a null reference"] = (box, wait) => InFilter(() => HoldOptimized(box, ReadNull), wait),
        ["filter within a filter"] = (box, wait) => InFilter(() => HoldUnoptimized(box), () => InFilter(Throw, wait)),
        ["catch"] = HoldInCatch,
        ["catch, after a finally"] = HoldInCatchAfterFinally,
        ["catch within a catch"] = (box, wait) => HoldInCatch(new(), () => HoldInCatch(box, wait)),
        ["called from a catch"] = (box, wait) => HoldInCatch(new(), () => HoldOptimized(box, wait)),
        ["finally"] = (box, wait) => InFilter(() => HoldInFinally(box, wait), () => { }),
        ["finally, in the exception"] = (box, wait) => InFilter(() => ThrowPastFinally(box, wait), () => { }),
    };

    protected static IEnumerable<string> StageNames => Stages.Keys;

    [TestCaseSource(nameof(StageNames))]
    public void Another_thread_holds_an_object_until_it_goes_on(string stage)
    {
        var page = new Page();
        using (new HaltedThread(page, Stages[stage]))
            Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));

        LeakAssert.Collected(page, Expect.Patiently);
    }

    [TestCaseSource(nameof(StageNames))]
    public void The_collector_agrees(string stage)
    {
        var (page, thread) = StartUnseen(stage);
        using (thread)
        {
            GC.Collect();
            Assert.That(page.IsAlive);
        }
    }

    [TestCaseSource(nameof(StageNames))]
    public void Another_thread_holds_nothing_else(string stage)
    {
        using (new HaltedThread(new Page(), Stages[stage]))
            LeakAssert.Collected(new Page(), Expect.AtOnce);
    }

    [Test]
    public void A_thread_that_keeps_throwing_holds_its_variable_between_two_handlers()
    {
        var page = new Page();
        var (box, stop) = (new StrongBox<object?>(page), new StrongBox<bool>());
        var thread = new Thread(() => HoldAndKeepThrowing(box, stop)) { IsBackground = true };
        thread.Start();
        try
        {
            for (var check = 0; check < 20; check++)
                LeakAssert.Retained(page);
        }
        finally
        {
            Volatile.Write(ref stop.Value, true);
            thread.Join();
        }

        LeakAssert.Collected(page, Expect.Patiently);
    }

    [TestCase(false)]
    [TestCase(true)]
    public void A_check_can_be_made_while_the_test_throws(bool leaks)
    {
        var page = new Page();
        using var anchor = new Anchor(leaks ? page : null);
        Exception? outcome = new TimeoutException("The filter did not run.");
        InFilter(() => HoldUnoptimized(new StrongBox<object?>(new Publisher())), () => outcome = Outcome(page));

        Assert.That(outcome, leaks ? Is.TypeOf<LeakException>() : Is.Null);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (WeakReference Page, HaltedThread Thread) StartUnseen(string stage)
    {
        var page = new Page();
        return (new WeakReference(page), new HaltedThread(page, Stages[stage]));
    }

    private static Exception? Outcome(Page page)
    {
        try
        {
            LeakAssert.Collected(page, Expect.AtOnce);
            return null;
        }
        catch (Exception exception) when (exception is LeakException or InspectionException)
        {
            return exception;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static object? Take(StrongBox<object?> box) => Interlocked.Exchange(ref box.Value, null);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Throw() => throw new InvalidOperationException();

    private static void ReadNull() => GC.KeepAlive(Take(new StrongBox<object?>())!.GetType());

    private static void InFilter(Action thrower, Action filter)
    {
        try
        {
            thrower();
        }
        catch (Exception) when (Run(filter))
        {
            // The filter was the point.
        }

        static bool Run(Action filter)
        {
            filter();
            return true;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void HoldOptimized(StrongBox<object?> box, Action? thrower)
    {
        var value = Take(box);
        try
        {
            (thrower ?? throw new InvalidOperationException())();
        }
        finally
        {
            GC.KeepAlive(value);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static void HoldUnoptimized(StrongBox<object?> box)
    {
        var value = Take(box);
        try
        {
            throw new InvalidOperationException();
        }
        finally
        {
            GC.KeepAlive(value);
        }
    }

    private static void HoldInCatch(StrongBox<object?> box, Action wait)
    {
        var value = Take(box);
        try
        {
            throw new InvalidOperationException();
        }
        catch (InvalidOperationException)
        {
            wait();
        }

        GC.KeepAlive(value);
    }

    /// <summary>The runtime remembers the last handler that a collection saw, which here is no longer running.</summary>
    private static void HoldInCatchAfterFinally(StrongBox<object?> box, Action wait)
    {
        try
        {
            HoldInFinally(new(), GC.Collect);
        }
        catch (InvalidOperationException)
        {
            HoldOptimized(box, wait);
        }
    }

    private static void HoldInFinally(StrongBox<object?> box, Action wait)
    {
        var value = Take(box);
        try
        {
            Throw();
        }
        finally
        {
            wait();
            GC.KeepAlive(value);
        }
    }

    private static void HoldAndKeepThrowing(StrongBox<object?> box, StrongBox<bool> stop)
    {
        var value = Take(box);
        while (!Volatile.Read(ref stop.Value))
        {
            try
            {
                try
                {
                    Throw();
                }
                finally
                {
                    Thread.Yield();
                }
            }
            catch (InvalidOperationException)
            {
                GC.KeepAlive(value);
            }
        }
    }

    /// <summary>A second exception takes the first one's place as the last that the thread threw.</summary>
    private static void ThrowPastFinally(StrongBox<object?> box, Action wait)
    {
        try
        {
            Expect.Apart(() => throw new CarrierException(Take(box)));
        }
        finally
        {
            InFilter(Throw, () => { });
            wait();
        }
    }

    private sealed class CarrierException(object? load) : Exception
    {
        public object? Load => load;
    }

    private sealed class HaltedThread : IDisposable
    {
        private readonly SemaphoreSlim halted = new(0);
        private readonly SemaphoreSlim released = new(0);
        private readonly Thread thread;

        public HaltedThread(object value, Action<StrongBox<object?>, Action> hold)
        {
            var box = new StrongBox<object?>(value);
            thread = new Thread(() => hold(box, Halt)) { IsBackground = true };
            thread.Start();
            halted.Wait();
        }

        public void Dispose()
        {
            released.Release();
            thread.Join();
            halted.Dispose();
            released.Dispose();
        }

        private void Halt()
        {
            halted.Release();
            released.Wait();
        }
    }
}
