using System.Runtime.CompilerServices;
using LeakCheck;

namespace Sample;

/// <summary>Recording recognises a test by the name of its attribute.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class TestAttribute : Attribute;

internal static class Suite
{
    private static readonly LeakOptions Brief = new() { Timeout = TimeSpan.Zero };
    private static Toast? showing;

    [Test]
    public static void Passes() => LeakAssert.CollectedAfter(() => new Toast());

    [Test]
    public static void PassesAtTheSecondAttempt()
    {
        var attempts = 0;
        LeakAssert.CollectedAfter(() => showing = new Toast(), new LeakOptions { Pump = () => showing = ++attempts < 2 ? showing : null });
    }

    [Test]
    public static void ClosesTheEditor() => LeakAssert.CollectedAfter(() => new Editor().Close(), Brief);

    [Test]
    public static void ToleratesTheEditor() =>
        LeakAssert.CollectedAfter(() => new Editor().Close(), Brief with { KnownLeaks = [new KnownLeak("Settings.Changed", "goes with the old editor")] });

    [Test]
    public static void NeedsTheHeap()
    {
        var toast = new Toast();
        LeakAssert.Collected(toast);
        GC.KeepAlive(toast);
    }

    [Test]
    public static void CallsBack()
    {
        var probe = CallbackProbe.For<Action>();
        probe.Callback();
        probe.AssertNeverCalled();
    }

    [Test]
    public static void UsesAHelper()
    {
        QuickCheck();
        QuickCheck();
    }

    [Test]
    public static void ChecksInParallel() => Parallel.For(0, 2000, new ParallelOptions { MaxDegreeOfParallelism = 8 }, _ => QuickCheck());

    [Test]
    public static void CountsItsChecksAloud()
    {
        for (var count = 1; count <= 1_000_000; count++)
        {
            QuickCheck();
            Console.WriteLine(count);
        }
    }

    /// <summary>Removes a file that stands where the results folder should be.</summary>
    public static void Unblock() => File.Delete(Environment.GetEnvironmentVariable("LEAKCHECK_RESULTS")!);

    public static void RecordInASubfolder() =>
        Environment.SetEnvironmentVariable("LEAKCHECK_RESULTS", Path.Combine(Environment.GetEnvironmentVariable("LEAKCHECK_RESULTS")!, "more"));

    public static void ThrowsOnAnotherThread()
    {
        new Thread(() => throw new InvalidOperationException("Nothing catches this.")).Start();
        Thread.Sleep(Timeout.Infinite);
    }

    public static int OverflowsTheStack() => Environment.ProcessId == 0 ? 0 : OverflowsTheStack() + 1;

    /// <summary>As .NET 8 and 9 do.</summary>
    public static void ExitsAsOnSigterm() => Environment.Exit(143);

    public static void FixTheEditor() => Editor.ForgetsToUnsubscribe = false;

    public static void OpensAnEditor() => new Editor().Close();

    public static void WaitForInput()
    {
        Console.WriteLine("waiting");
        Console.ReadLine();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void QuickCheck()
    {
        var probe = CallbackProbe.For<Action>();
        _ = probe.Callback;
        probe.AssertNeverCalled();
    }
}
