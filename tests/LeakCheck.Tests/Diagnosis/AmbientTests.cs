using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class AmbientTests : DiagnosisTest
{
    [Test]
    public void An_async_local_that_is_still_set_is_named()
    {
        var page = new Page();
        Ambient.Flowing.Value = page;
        AssertLeaks(page, LeakKind.AsyncLocal, """
            `page` (Page) is still alive: it is the value of the AsyncLocal Ambient.Flowing.

              a thread
              └─ value of AsyncLocal Ambient.Flowing   Page (keeps # alive) ← cut here, at AmbientTests.cs:#

            Fix: set the value back to null when the Page is done, in the method that set it.
                 The assignment is at AmbientTests.cs:#, in AmbientTests.An_async_local_that_is_still_set_is_named.
            Leak dd9eeafa
            """);

        Ambient.Flowing.Value = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_thread_static_is_named()
    {
        var page = new Page();
        Ambient.Current = page;
        AssertLeaks(page, LeakKind.ThreadStatic, """
            `page` (Page) is still alive: it is in the thread static Ambient.Current.

              thread static Ambient.Current   Page (keeps # alive) ← cut here, at AmbientTests.cs:#

            Fix: clear it in a finally block, on the thread that set it. A pooled thread outlives the Page.
                 The assignment is at AmbientTests.cs:#, in AmbientTests.A_thread_static_is_named.
            Leak b70f2277
            """);

        Ambient.Current = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_running_task_is_one_holder()
    {
        var page = new Page();
        using var gate = new Barrier(2);
        var task = Task.Factory.StartNew(page.Render(gate), TaskCreationOptions.LongRunning);
        gate.SignalAndWait();
        AssertLeaks(page, LeakKind.ThreadStack, """
            `page` (Page) is still alive: it is in use by a running task that calls the lambda in Page.Render.

              a thread
              └─ its work                   AmbientTests.cs:# ← cut here
                 └─ lambda in Page.Render   Page.cs:#
                    └─ captured `this`      Page (keeps # alive)

            Fix: stop that work when the Page is done, and wait for it to end.
                 If it is only slow, a test can raise LeakOptions.Timeout.
                 The call to StartNew is at AmbientTests.cs:#, in AmbientTests.A_running_task_is_one_holder.
            Leak 7b54cdcf
            """);

        gate.SignalAndWait();
        task.Wait();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_method_on_another_thread_is_named()
    {
        var page = new Page();
        using var worker = new Worker(page);
        AssertLeaks(page, LeakKind.ThreadStack, """
            `page` (Page) is still alive: it is in use on another thread, in Worker.Run.

              another thread, in Worker.Run   Page (keeps # alive) ← cut here, at AmbientTests.cs:#

            Fix: stop that work when the Page is done, and wait for it to end.
                 If it is only slow, a test can raise LeakOptions.Timeout.
            Leak 0159973e
            """);

        worker.Dispose();
        LeakAssert.Collected(page);
    }
}

/// <summary>Holds a page in a local variable of its thread, and nowhere else.</summary>
internal sealed class Worker : IDisposable
{
    private readonly ManualResetEventSlim started = new();
    private readonly ManualResetEventSlim stopped = new();
    private readonly Thread thread;
    private Page? job;

    public Worker(Page page)
    {
        job = page;
        thread = new Thread(Run) { Name = "Renderer", IsBackground = true };
        thread.Start();
        started.Wait();
    }

    public void Dispose()
    {
        stopped.Set();
        thread.Join();
    }

    private void Run()
    {
        var page = Interlocked.Exchange(ref job, null)!;
        started.Set();
        stopped.Wait();
        page.Refresh();
    }
}
