using System.Runtime.CompilerServices;

namespace LeakCheck.Desktop.Cases;

/// <summary>Judges a scenario by a weak reference, by the collector and by the heap. All must agree.</summary>
[Apartment(ApartmentState.STA)]
internal abstract class DesktopTest
{
    private const int Collections = 4;

    /// <summary>Lets the framework finish its queued work. A check does that by itself.</summary>
    protected abstract void Pump();

    protected void AssertCollected(Func<object> scenario)
    {
        var options = new LeakOptions { Timeout = TimeSpan.FromSeconds(60) };
        Assert.That(Survives(Weakly(scenario)), Is.False, "The collector frees it.");
        LeakAssert.CollectedAfter(scenario, options);
        LeakAssert.Collected(scenario(), options);
    }

    /// <param name="scenario">Returns the object that leaks.</param>
    /// <param name="clue">What the failure must mention.</param>
    protected void AssertLeaks(Func<object> scenario, string clue)
    {
        var options = new LeakOptions { Timeout = TimeSpan.Zero };
        Assert.That(Survives(Weakly(scenario)), "The collector keeps it.");
        var byCollector = Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(scenario, options))!;
        var byHeap = Assert.Throws<LeakException>(() => LeakAssert.Collected(scenario(), options))!;
        Assert.That(new[] { byCollector.Message, byHeap.Message }, Has.All.Contains(clue).And.None.Contains(@":\"));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference Weakly(Func<object> scenario) => new(scenario());

    private bool Survives(WeakReference subject)
    {
        for (var i = 0; i < Collections; i++)
        {
            Pump();
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        return subject.IsAlive;
    }
}
