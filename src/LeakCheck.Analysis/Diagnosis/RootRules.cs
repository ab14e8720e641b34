using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for a trace that starts at a handle, a stack or the finalizer queue.</summary>
internal static class RootRules
{
    public static Finding? Handle(Trail trail)
    {
        if (!trail.Steps[0].Has(StepTraits.Handle))
            return null;

        var finding = trail.Blame(
            0,
            LeakKind.GCHandle,
            "is the target of a GCHandle that was not freed",
            "call Free on the handle once native code is done with it, or allocate it with GCHandleType.Weak.");
        return finding with { Blamed = "GCHandle" };
    }

    public static Finding? ImmortalKey(Trail trail)
    {
        if (trail.Root.Source != RootSource.ImmortalKey)
            return null;

        var finding = trail.Blame(
            0,
            LeakKind.WeakTableValue,
            "is a value in a weak table whose key, a literal or a Type, never dies",
            $"remove the entry {trail.WhenDone(0)}.");
        return finding with { Blamed = "weak table entry" };
    }

    public static Finding? Stack(Trail trail)
    {
        if (trail.Root.Kind != RootKind.Stack)
            return null;

        var method = trail.Steps[0].Method;
        var place = method is null ? "" : $", in {method.Phrase}";
        var (predicate, advice) = trail.Root.IsBeneathTest
            ? ($"is in use by {method?.Phrase ?? "the code"}, which completed the task that the test awaited", "")
            : ($"is in use on another thread{place}", trail.StopWork());
        return trail.Blame(0, LeakKind.ThreadStack, predicate, advice) with { Blamed = method?.Source.Display };
    }

    public static Finding? Finalizer(Trail trail)
    {
        if (trail.Root.Kind != RootKind.FinalizerQueue)
            return null;

        return trail.Blame(
            0,
            LeakKind.Finalizer,
            "is waiting for its finalizer, which has not run",
            "find the finalizer that blocks the finalizer thread, or that registers its object again. "
                + "Dispose should call GC.SuppressFinalize.");
    }
}
