using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>After an <c>await</c>, a test may run on the stack of the code that completed the task.</summary>
[Category("Verdict")]
public class ResumedTestTests
{
    [Test]
    public async Task A_loop_that_the_test_resumed_on_top_of_counts()
    {
        var (page, worker) = (new Page(), new Worker());
        await worker.Start(page);

        var leak = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));

        Assert.That(leak.ToString(), Does.Contain("Worker.Work").And.Contain("CollectedAsync"));
        await LeakAssert.CollectedAsync(page, Expect.Patiently);
    }

    [Test]
    public async Task A_lambda_of_the_test_with_work_left_counts()
    {
        var (page, signal) = (new Page(), new Signal());
        var box = new Publisher { Kept = page };
        var work = Task.Run(() =>
        {
            var mine = (Page)box.Kept;
            box.Kept = null;
            signal.Set();
            mine.OnChanged(null, EventArgs.Empty);
        });
        await signal;

        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.ThreadStack));
        await work;
        await LeakAssert.CollectedAsync(page, Expect.Patiently);
    }

    [Test]
    public async Task A_lambda_of_the_test_that_ends_with_the_signal_does_not_count()
    {
        var (page, signal) = (new Page(), new Signal());
        var box = new Publisher { Kept = page };
        _ = Task.Run(() =>
        {
            var mine = (Page)box.Kept;
            box.Kept = null;
            mine.OnChanged(null, EventArgs.Empty);
            signal.Set();
        });
        await signal;

        LeakAssert.Collected(page, Expect.AtOnce);
    }

    [Test]
    public async Task A_loop_that_a_lambda_of_the_test_called_counts()
    {
        var (page, signal) = (new Page(), new Signal());
        var pump = new Pump(page);
        var work = Task.Run(() => pump.Run(signal));
        await signal;

        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).ToString(), Does.Contain("Pump.Run"));
        await work;
        await LeakAssert.CollectedAsync(page, Expect.Patiently);
    }

    [Test]
    public async Task The_loop_counts_when_it_is_inlined_into_the_lambda()
    {
        var (page, signal) = (new Page(), new Signal());
        var pump = new Pump(page);
        var work = Task.Run([MethodImpl(MethodImplOptions.AggressiveOptimization)] () => pump.RunInline(signal));
        await signal;

        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.ThreadStack));
        await work;
        await LeakAssert.CollectedAsync(page, Expect.Patiently);
    }

    [Test]
    public async Task An_optimized_lambda_that_only_has_its_closure_left_does_not_count()
    {
        var (page, signal, signals) = (new Page(), new Signal(), 0);
        var work = Task.Run([MethodImpl(MethodImplOptions.AggressiveOptimization)] () =>
        {
            page.OnChanged(null, EventArgs.Empty);
            signal.Set();
            signals++;
        });
        await signal;

        LeakAssert.Collected(page, Expect.AtOnce);
        await work;
        Assert.That(signals, Is.EqualTo(1));
    }

    [Test]
    public async Task An_optimized_lambda_that_completes_a_task_with_the_subject_does_not_count()
    {
        var (page, signal, source) = (new Page(), new Signal(), new TaskCompletionSource<Page>());
        _ = source.Task.ContinueWith(_ => signal.Set(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        _ = Task.Run([MethodImpl(MethodImplOptions.AggressiveOptimization)] () => source.SetResult(page));
        await signal;

        LeakAssert.Collected(page, Expect.AtOnce);
    }

    /// <summary>Waits until it is awaited, so that the test always resumes inside <see cref="Set"/>.</summary>
    private sealed class Signal : INotifyCompletion
    {
        private readonly TaskCompletionSource<Action> waiting = new();

        public bool IsCompleted => false;

        public Signal GetAwaiter() => this;

        public void GetResult()
        {
        }

        public void OnCompleted(Action continuation) => waiting.SetResult(continuation);

        public void Set() => waiting.Task.Result();
    }

    private sealed class Pump(Page? handed)
    {
        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
        public void Run(Signal signal) => RunInline(signal);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void RunInline(Signal signal)
        {
            var page = Interlocked.Exchange(ref handed, null);
            signal.Set();
            GC.KeepAlive(page);
        }
    }

    /// <summary>Completes a task from its own thread once a continuation is waiting, and goes on using its page afterwards.</summary>
    private sealed class Worker : INotifyCompletion
    {
        private Page? handed;

        public bool IsCompleted => false;

        public Worker Start(Page page)
        {
            handed = page;
            return this;
        }

        public Worker GetAwaiter() => this;

        public void GetResult()
        {
        }

        public void OnCompleted(Action continuation) => new Thread(() => Work(continuation)).Start();

        [MethodImpl(MethodImplOptions.NoInlining)]
        private void Work(Action continuation)
        {
            var page = Interlocked.Exchange(ref handed, null);
            continuation();
            GC.KeepAlive(page);
        }
    }
}
