using System.Diagnostics;
using LeakCheck.Context;
using LeakCheck.Ui;

namespace LeakCheck.Checking;

/// <summary>
/// Lets queued work finish before each attempt of one check: by the user's pump, or else by draining the UI threads of
/// the check and of its test.
/// </summary>
/// <param name="own">The user's pump.</param>
/// <param name="test">The test that the check is for.</param>
/// <param name="isAfterTest">
/// Whether it is an attribute's check. The user did not choose the thread for that, so their pump goes to the test's
/// UI thread if it had one.
/// </param>
[StackTraceHidden]
internal sealed class Pump(Action? own, RunningTest? test, bool isAfterTest)
{
    private readonly TestUi ui = test?.Ui ?? new TestUi();
    private readonly Dictionary<UiThread, Errand> errands = [];

    /// <summary>For an assertion that takes no options and makes one attempt.</summary>
    public static void RunOnce() => new Pump(LeakOptions.Default.Pump, RunningTest.Current, isAfterTest: false).Run();

    public void Run()
    {
        ui.Notice();
        var living = ui.Threads.Where(thread => !thread.IsGone).ToList();
        if (own is null)
            living.ForEach(thread => RunOn(thread, thread.Drain));
        else if (!isAfterTest || ui.Threads.Count == 0)
            own();
        else if (living.Count > 0)
            RunOn(living[0], own);
    }

    private void RunOn(UiThread thread, Action action)
    {
        if (thread.IsCurrent)
        {
            action();
            return;
        }

        errands.TryAdd(thread, new Errand(thread, action));
        errands[thread].Run();
    }
}
