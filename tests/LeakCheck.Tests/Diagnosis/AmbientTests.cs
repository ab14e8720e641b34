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
              └─ value of AsyncLocal Ambient.Flowing   Page (keeps # alive) ← cut here

            Fix: set the value back to null when the Page is done, in the method that set it.
            Leak dd9eeafa
            """);

        Ambient.Flowing.Value = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void An_async_local_is_named_with_the_work_that_captured_it()
    {
        var page = new Page();
        var token = App.Keep(new CancellationTokenSource()).Token;
        Ambient.Flowing.Value = page;
        var registration = token.Register(new Page().Refresh);
        Ambient.Flowing.Value = null;
        AssertLeaks(page, LeakKind.AsyncLocal, """
            `page` (Page) is still alive: it was the value of the AsyncLocal Ambient.Flowing when a cancellation registration that calls Page.Refresh captured the execution context.

              static App.State                                       CancellationTokenSource
              └─ cancellation registration that calls Page.Refresh   Page.cs:#
                 └─ value of AsyncLocal Ambient.Flowing              Page (keeps # alive) ← cut here

            Fix: create the cancellation registration inside ExecutionContext.SuppressFlow(), or end it. Clearing the AsyncLocal afterwards does not reach its copy.
            Leak dd9eeafa
            """);

        registration.Dispose();
        Ambient.Flowing.Value = page;
        using (ExecutionContext.SuppressFlow())
            token.Register(new Page().Refresh);
        Ambient.Flowing.Value = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void An_async_local_is_named_with_the_async_method_that_captured_it()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        Ambient.Flowing.Value = page;
        _ = new Page().LoadAsync(reply.Task);
        Ambient.Flowing.Value = null;
        AssertLeaks(page, LeakKind.AsyncLocal, """
            `page` (Page) is still alive: it was the value of the AsyncLocal Ambient.Flowing when a pending task that calls Page.LoadAsync captured the execution context.

              static App.State                            TaskCompletionSource
              └─ continuation that calls Page.LoadAsync   Task Page.cs:#
                 └─ value of AsyncLocal Ambient.Flowing   Page (keeps # alive) ← cut here

            Fix: create the pending task inside ExecutionContext.SuppressFlow(), or end it. Clearing the AsyncLocal afterwards does not reach its copy.
            Leak dd9eeafa
            """);

        reply.SetResult();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_thread_static_is_named()
    {
        var page = new Page();
        Ambient.Current = page;
        AssertLeaks(page, LeakKind.ThreadStatic, """
            `page` (Page) is still alive: it is in the thread static Ambient.Current.

              thread static Ambient.Current   Page (keeps # alive) ← cut here

            Fix: clear it in a finally block, on the thread that set it. A pooled thread outlives the Page.
            Leak b70f2277
            """);

        Ambient.Current = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_thread_local_is_named()
    {
        var page = new Page();
        Ambient.Local.Value = page;
        AssertLeaks(page, LeakKind.ThreadStatic, """
            `page` (Page) is still alive: it is a thread's value of the ThreadLocal in Ambient.Local.

              static Ambient.Local   ThreadLocal<Page>
              └─ ThreadLocal value   Page (keeps # alive) ← cut here

            Fix: set Value to null on the thread that set it, or dispose the ThreadLocal.
            Leak ce78c908
            """);

        Ambient.Local.Value = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_method_on_another_thread_is_named()
    {
        var page = new Page();
        using var worker = new Worker(page);
        AssertLeaks(page, LeakKind.ThreadStack, """
            `page` (Page) is still alive: it is in use on another thread, in Worker.Run.

              another thread, in Worker.Run   Page (keeps # alive) AmbientTests.cs:# ← cut here

            Fix: stop that work when the Page is done, and wait for it to end. If it is only slow, a test can raise LeakOptions.Timeout.
            Leak 0159973e
            """);

        worker.Dispose();
        LeakAssert.Collected(page);
    }
}

internal static class Ambient
{
    public static readonly AsyncLocal<Page?> Flowing = new();

    public static readonly ThreadLocal<Page?> Local = new();

    [field: ThreadStatic]
    public static Page? Current { get; set; }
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
