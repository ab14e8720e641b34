using System.Windows;
using System.Windows.Controls;
using System.Windows.Threading;
using Form = System.Windows.Forms.Form;

namespace LeakCheck.Desktop.Cases;

/// <summary>What a check does about queued work, and what it says when told to leave that alone.</summary>
[Apartment(ApartmentState.STA)]
internal sealed class QueueTests
{
    private static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };
    private static readonly LeakOptions Off = AtOnce with { Pump = () => { } };

    private static readonly Dictionary<string, Func<object>> Scenarios = new()
    {
        ["closed window"] = ClosedWindow,
        ["removed view"] = RemovedView,
        ["call to a dispatcher"] = () => Posted(call => Dispatcher.CurrentDispatcher.BeginInvoke(call)),
        ["call to a form"] = () => Posted(call => MainForm.BeginInvoke(call)),
    };

    private static IEnumerable<string> Names => Scenarios.Keys;

    private static Window Shell => field ??= Shown(new Window());

    private static Form MainForm => field ??= Shown(new Form());

    [TestCaseSource(nameof(Names))]
    public void Queued_work_is_one_holder_until_a_check_runs_it(string name)
    {
        var subject = Scenarios[name]();

        var leak = Assert.Throws<LeakException>(() => LeakAssert.Collected(subject, Off))!.Leaks.Single();

        Assert.That(leak.Traces.Select(trace => trace.BlamedReference), Is.EqualTo(["queued UI work"]), $"{leak}");
        LeakAssert.Collected(subject, new LeakOptions { Timeout = TimeSpan.FromSeconds(60) });
    }

    [Test]
    public void Work_that_keeps_queueing_itself_is_named_and_hangs_nothing()
    {
        var worker = new Worker();
        worker.Poll();

        var failure = Assert.Throws<LeakException>(() => LeakAssert.Collected(worker, AtOnce))!;
        worker.Stop();

        Assert.That(failure.Leaks.Single().Traces.Single().Cause, Does.Contain("that calls QueueTests.Worker.Poll"));
        LeakAssert.Collected(worker, AtOnce);
    }

    [Test]
    public void A_timer_that_is_always_due_hangs_nothing()
    {
        using var timer = new System.Windows.Forms.Timer { Interval = 1 };
        timer.Tick += (_, _) => Thread.Sleep(50);
        timer.Start();
        Thread.Sleep(50);

        LeakAssert.CollectedAfter(() => new Worker());
    }

    [Test]
    public void A_dispatcher_that_must_not_run_is_left_alone()
    {
        using var suspended = Dispatcher.CurrentDispatcher.DisableProcessing();

        LeakAssert.CollectedAfter(() => new Worker());
    }

    [Test]
    public void An_exception_from_a_forms_queue_reaches_the_test_and_opens_no_dialog()
    {
        // With a dispatcher on the thread, it is WPF's loop that comes to the form's work.
        Idle();
        MainForm.BeginInvoke(() => throw new FormatException());

        Assert.Throws<FormatException>(() => LeakAssert.CollectedAfter(() => new Worker()));
    }

    [Test]
    public void A_check_on_another_thread_starts_no_dispatcher_there()
    {
        var dispatcher = Task.Factory.StartNew(
            () =>
            {
                LeakAssert.CollectedAfter(() => new Worker());
                return Dispatcher.FromThread(Thread.CurrentThread);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

        Assert.That(dispatcher.Result, Is.Null);
    }

    private static Window Shown(Window window)
    {
        (window.Width, window.Height) = (200, 200);
        window.Show();
        Idle();
        return window;
    }

    private static Form Shown(Form form)
    {
        form.Show();
        return form;
    }

    private static void Idle() => Dispatcher.CurrentDispatcher.Invoke(() => { }, DispatcherPriority.SystemIdle);

    private static Window ClosedWindow()
    {
        var window = Shown(new Window { Content = new Button() });
        window.Close();
        return window;
    }

    private static UserControl RemovedView()
    {
        var view = new UserControl { Content = new Button() };
        Shell.Content = view;
        Idle();
        Shell.Content = null;
        return view;
    }

    private static Worker Posted(Action<Action> post)
    {
        var worker = new Worker();
        post(worker.Stop);
        return worker;
    }

    private sealed class Worker
    {
        private bool isStopped;

        public void Stop() => isStopped = true;

        public void Poll()
        {
            if (!isStopped)
                Dispatcher.CurrentDispatcher.BeginInvoke(Poll, DispatcherPriority.Background);
        }
    }
}
