using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LeakCheck.Ui;

/// <summary>The UI threads that one run of a test has been seen on. Thread-safe.</summary>
[StackTraceHidden]
internal sealed class TestUi
{
    private readonly object gate = new();
    private readonly List<GCHandle> kept = [];
    private volatile UiThread[] threads = [];
    private Action? beforeApplicationEnds;

    public IReadOnlyList<UiThread> Threads => threads;

    /// <summary>Notes the calling thread, if it is a UI thread.</summary>
    public void Notice()
    {
        var current = UiFrameworks.OnThisThread();
        lock (gate)
        {
            var added = current.Except(threads).ToList();
            threads = [.. threads, .. added];
            foreach (var end in EndsOf(added).Where(_ => beforeApplicationEnds is not null))
                end.Coming += OnApplicationEnding;
        }
    }

    /// <summary>
    /// From now until <see cref="Release"/>, no application that the test is seen in takes its objects with it.
    /// </summary>
    /// <param name="lastMoment">Runs on the UI thread just before one is torn down. It must not throw.</param>
    public void KeepApplications(Action lastMoment)
    {
        lock (gate)
            beforeApplicationEnds = lastMoment;
    }

    public void Release()
    {
        lock (gate)
        {
            beforeApplicationEnds = null;
            foreach (var end in EndsOf(threads))
                end.Coming -= OnApplicationEnding;
            kept.ForEach(application => application.Free());
            kept.Clear();
        }
    }

    private static IEnumerable<ApplicationEnd> EndsOf(IEnumerable<UiThread> threads) =>
        threads.Select(thread => thread.ApplicationEnd).OfType<ApplicationEnd>();

    private void OnApplicationEnding(ApplicationEnd end)
    {
        Volatile.Read(ref beforeApplicationEnds)?.Invoke();
        lock (gate)
        {
            if (beforeApplicationEnds is not null)
                kept.Add(end.Keep());
        }
    }
}
