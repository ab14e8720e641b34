using System.Diagnostics;
using System.Runtime.CompilerServices;
using LeakCheck.Checking;
using LeakCheck.Subjects;

namespace LeakCheck.Callbacks;

/// <summary>
/// Judges whether a callback outlived the call that it was given to. Work in flight gets no time: it is an escape.
/// </summary>
[StackTraceHidden]
internal static class EscapeCheck
{
    public static void Run<TDelegate>(CheckSite site, Action<TDelegate> call)
        where TDelegate : Delegate
    {
        ArgumentNullException.ThrowIfNull(call);
        if (call.Method.IsDefined(typeof(AsyncStateMachineAttribute), inherit: false))
        {
            throw new ArgumentException(
                "The call is async, so it returns before it has finished with the callback. "
                + "Await the work with a CallbackProbe and use AssertReleased.",
                nameof(call));
        }

        var run = new CheckRun(site);
        var known = run.Known(LeakOptions.Default);
        var log = new CallLog();
        using var subject = Call(call, log);
        var callsInTime = log.Count;

        Collector.Collect();
        if (subject.IsAlive)
        {
            Collector.RunFinalizers();
            Collector.Collect();
        }

        var leaks = Survivors.Explain([subject], known, run.Test);
        GC.KeepAlive(call);
        if (leaks.Count == 0 && log.Count > callsInTime)
        {
            var lateCall = callsInTime < 2 ? "\n" + log.Site(callsInTime) : "";
            throw run.Fail("The callback escaped: it was called after the call had returned." + lateCall);
        }

        run.Conclude([.. leaks.Select(leak => leak.WithComplaint("still held after the call returned"))]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Subject Call<TDelegate>(Action<TDelegate> call, CallLog log)
        where TDelegate : Delegate
    {
        var target = new CallbackTarget(log);
        call(CallbackFactory<TDelegate>.Bind(target));
        return Subject.Unchecked(target, "callback", testHoldsIt: false);
    }
}
