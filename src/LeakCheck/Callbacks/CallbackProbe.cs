using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Security;
using LeakCheck.Callbacks;
using LeakCheck.Checking;
using LeakCheck.Subjects;

namespace LeakCheck;

/// <summary>Creates probes for completion handlers and other callbacks.</summary>
public static class CallbackProbe
{
    /// <summary>Creates a probe whose callback has the type <typeparamref name="TDelegate"/>.</summary>
    public static CallbackProbe<TDelegate> For<TDelegate>()
        where TDelegate : Delegate
    {
        CallbackFactory<TDelegate>.RequireConcreteType();
        return new CallbackProbe<TDelegate>();
    }
}

/// <summary>
/// Watches a callback that the code under test should call and then let go of. It is thread-safe, and holds neither
/// the callback nor the arguments that the callback receives.
/// </summary>
/// <typeparam name="TDelegate">The callback's type.</typeparam>
[StackTraceHidden]
public sealed class CallbackProbe<TDelegate>
    where TDelegate : Delegate
{
    private const string Dropped =
        "The callback was dropped without ever being called: nothing holds it any more, so no call can come.\n\n"
        + "Fix: call it on every path, errors and early returns included, and keep whatever calls it alive until then.";

    private const string NeverHandedOut =
        "The callback was never called, because it was never handed out. Pass probe.Callback to the code under test.";

    private readonly CallLog log = new();
    private readonly WeakReference target = new(null, trackResurrection: true);
    private readonly WeakReference callback = new(null);
    private volatile bool handedOut;

    internal CallbackProbe()
    {
    }

    /// <summary>
    /// The callback to hand to the code under test. Every read returns an equal delegate, so <c>-=</c> removes it. It
    /// returns a default value or a completed task.
    /// </summary>
    public TDelegate Callback
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        get
        {
            lock (target)
            {
                if (callback.Target is TDelegate alive)
                    return alive;

                var bound = target.Target as CallbackTarget ?? new CallbackTarget(log);
                var created = CallbackFactory<TDelegate>.Bind(bound);
                (target.Target, callback.Target, handedOut) = (bound, created, true);
                return created;
            }
        }
    }

    /// <summary>How many times the callback has been called.</summary>
    public int Calls => log.Count;

    /// <summary>
    /// Asserts exactly one call, waiting until the timeout for it. A failure tells apart a second call, a callback that
    /// is still held, and one that was dropped.
    /// </summary>
    [DynamicSecurityMethod]
    public void AssertCalledOnce(
        LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0)
    {
        var run = new CheckRun(new CheckSite(nameof(AssertCalledOnce), file, line));
        WaitForCall(run, run.Options(options));
        Leak? holder = null;
        if (Calls == 0 && handedOut)
        {
            using var subject = Watch();
            holder = RetentionCheck.Holders(run, subject);
        }

        var calls = Calls;
        if (calls > 1)
        {
            throw run.Fail(
                $"The callback was called {calls} times instead of once.\n\n"
                + $"First call:\n{log.Site(0)}\n\nSecond call:\n{log.Site(1)}");
        }

        if (calls == 0 && holder is null)
            throw run.Fail(handedOut ? Dropped : NeverHandedOut);

        run.Conclude(calls == 1 ? [] : [PendingCall.Of(holder!)]);
    }

    /// <summary>Asserts that there has been no call so far.</summary>
    /// <exception cref="InvalidOperationException">
    /// <see cref="Callback"/> was never read, so the check would prove nothing.
    /// </exception>
    public void AssertNeverCalled([CallerFilePath] string? file = null, [CallerLineNumber] int line = 0)
    {
        RequireHandedOut("call");
        var run = new CheckRun(new CheckSite(nameof(AssertNeverCalled), file, line));
        var calls = Calls;
        if (calls > 0)
        {
            var times = calls == 1 ? "once" : $"{calls} times";
            throw run.Fail(
                $"The callback should never be called, and was called {times}.\n\nFirst call:\n{log.Site(0)}");
        }

        run.Pass();
    }

    /// <summary>Asserts that nothing but the test's own variables holds the callback, called or not.</summary>
    /// <exception cref="InvalidOperationException">
    /// <see cref="Callback"/> was never read, so the check would prove nothing.
    /// </exception>
    [DynamicSecurityMethod]
    public void AssertReleased(
        LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0) =>
        ReleaseCheck(new CheckSite(nameof(AssertReleased), file, line), options).Run();

    /// <summary>
    /// Like <see cref="AssertReleased"/>, but waits for work in flight without blocking the calling context.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// <see cref="Callback"/> was never read, so the check would prove nothing.
    /// </exception>
    public Task AssertReleasedAsync(
        LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0) =>
        ReleaseCheck(new CheckSite(nameof(AssertReleasedAsync), file, line), options).RunAsync();

    private SurvivalCheck ReleaseCheck(CheckSite site, LeakOptions? options)
    {
        RequireHandedOut("hold");
        var check = SurvivalCheck.Of(site, [Watch()], options);
        check.Complaint = "still held";
        return check;
    }

    private void RequireHandedOut(string verb)
    {
        if (!handedOut)
        {
            throw new InvalidOperationException(
                $"The callback was never handed out, so nothing could {verb} it. "
                + "Pass probe.Callback to the code under test.");
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Subject Watch() => Subject.Unchecked(target.Target, "callback");

    private void WaitForCall(CheckRun run, LeakOptions options)
    {
        var pump = run.PumpFor(options);
        var attempts = new Attempts(options.Timeout);
        while (true)
        {
            attempts.Begin();
            pump.Run();
            if (Calls > 0 || attempts.IsLast)
                return;
            Thread.Sleep(attempts.Pause);
        }
    }
}
