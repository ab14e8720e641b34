using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>
/// Reactive Extensions, whose observables hold their subscribers and sometimes past values, and whose schedulers hold
/// their work.
/// </summary>
internal sealed class Rx() : Library("rx", "Rx subscription")
{
    private const string Observer = "System.IObserver";
    private const string Observable = "System.IObservable";
    private const string Scheduling = "System.Reactive.Concurrency";
    private const string EventLoop = "System.Reactive.Concurrency.EventLoopScheduler";
    private const string TimerWork = "System.Reactive.Concurrency.UserWorkItem";

    /// <summary>Parts of the names of the types through which Rx's sources reach their observers.</summary>
    private static readonly string[] Links = ["Observer", "SubjectDisposable", "Timer", "Subscription"];

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["System.Reactive."];

    public override Step Describe(Passage passage) =>
        IsSubscription(passage) ? passage.AsStep() : passage.AsStep(WhatElse(passage), identity: "rx value");

    public override Finding? Diagnose(Trail trail, int at)
    {
        var passage = trail.PassageAt(at);
        if (!IsSubscription(passage))
            return IsScheduledWork(passage) ? ScheduledWork(trail, at) : null;

        return trail.Blame(
            at,
            LeakKind.Subscription,
            $"is subscribed to {trail.Naming(at, "observable", "an observable")}",
            $"keep the IDisposable that Subscribe returns and dispose it {trail.WhenDone(at)}.");
    }

    private static Finding ScheduledWork(Trail trail, int at)
    {
        var predicate = $"is held by a work item of {trail.Naming(at, "scheduler", "an Rx scheduler")}";
        var finding = trail.Blame(at, LeakKind.StoredCallback, predicate, Unschedule(trail, at));
        return finding with { Blamed = $"scheduled work{trail.MemberPhrase(at)}" };
    }

    /// <summary>Disposing a work item stops its timer, but takes it out of no scheduler's own queue.</summary>
    private static string Unschedule(Trail trail, int at)
    {
        var (passage, weakly) = (trail.PassageAt(at), $"Let the work hold the {trail.Kept(at)} weakly");
        if (passage.Crosses(type => type.IsA(EventLoop)))
        {
            return "an EventLoopScheduler keeps its last timed work item, even after that has run or been disposed. "
                + $"{weakly}, or dispose the scheduler and let go of it.";
        }

        return passage.Crosses(type => type.IsA(TimerWork))
            ? $"keep the IDisposable that Schedule returns and dispose it {trail.WhenDone(at)}."
            : $"the scheduler keeps a work item until it is due, even a disposed one. {weakly}, or let it come due.";
    }

    private static string WhatElse(Passage passage)
    {
        if (IsScheduledWork(passage))
            return "scheduled work";
        if (!IsInSequence(passage))
            return Internals.Inside(passage).Description;

        return passage.End.Shape == Shape.Delegate ? "operator of the observable" : "value kept for later subscribers";
    }

    /// <summary>A timer is a subscription only if it leads to an observer.</summary>
    private static bool IsSubscription(Passage passage) => passage.Crosses(IsLink)
        && (passage.Crosses(type => Is(passage, type, Observer)) || Is(passage, passage.End, Observer));

    private static bool IsScheduledWork(Passage passage) =>
        passage.Crosses(type => type.Name.Namespace == Scheduling) && !IsInSequence(passage);

    private static bool IsInSequence(Passage passage) =>
        passage.Crosses(type => Is(passage, type, Observer) || Is(passage, type, Observable));

    private static bool IsLink(HeapType type) => type.Origin != Party.User
        && Array.Exists(Links, part => type.Name.Simple.Contains(part, StringComparison.Ordinal));

    private static bool Is(Passage passage, HeapType type, string face) =>
        passage.Heap.Runtime.InterfacesOf(type).Any(implemented => implemented.Name.Definition == face);
}
