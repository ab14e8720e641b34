using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>What mock libraries have in common: they keep calls, set-ups and event handlers behind a proxy.</summary>
/// <param name="name">The library's assembly and namespace.</param>
internal abstract class MockLibrary(string name) : Library("mock", "recorded call"), IClaimsReferences
{
    public override IReadOnlyList<string> Assemblies => [name];

    protected override IReadOnlyList<string> TypePrefixes { get; } = [name + "."];

    /// <summary>A part of the name of the type that keeps the handlers of a mock's events.</summary>
    protected abstract string EventStore { get; }

    /// <summary>The same for what a mock was told to expect and return.</summary>
    protected abstract string SetUpStore { get; }

    /// <summary>The same for the calls that it received.</summary>
    protected abstract string CallStore { get; }

    /// <summary>The call that makes a mock forget its calls.</summary>
    protected abstract string ClearCalls { get; }

    /// <summary>The same for a mock that another returned, which the test knows only as <c>inner</c>.</summary>
    protected abstract string ClearInnerCalls { get; }

    /// <summary>The call that makes it forget its set-ups.</summary>
    protected abstract string Reset { get; }

    /// <summary>A library may keep a mock's state in a weak table, under the mock.</summary>
    public bool Claims(KnownHeap heap, Edge edge) => edge.Slot == Edge.Dependent && Owns(heap.TypeOf(edge.To));

    /// <summary>It may keep each thread's latest call, too.</summary>
    public override bool Absorbs(Library inner) => inner is CastleProxies or ThreadLocals || base.Absorbs(inner);

    public override bool TakesOver(Library outer) => outer is MockLibrary;

    public override Step Describe(Passage passage)
    {
        if (passage.Crosses(type => IsStore(type, EventStore)))
            return passage.AsStep("event of the mock", "mock event") with { Traits = StepTraits.Subscription };

        var identity = CrossesSetUp(passage) ? "mock set-up" : null;
        if (IsInnerCall(passage))
            return passage.AsStep("call recorded by an inner mock", identity);

        return passage.AsStep(CrossesSetUp(passage) ? "set-up of the mock" : null, identity);
    }

    public override Finding? Diagnose(Trail trail, int at)
    {
        var passage = trail.PassageAt(at);
        var isInner = IsInnerCall(passage);
        if (CrossesSetUp(passage) && !isInner)
            return Blame("what a mock was set up with", $"{Reset}.") with { Blamed = $"set-ups kept by {name}" };

        var remedy = isInner
            ? $"{ClearInnerCalls}. The inner mock is the one that another mock returned, and has its own calls."
            : $"{ClearCalls}. Or use a spy from LeakCheck.Spies, which keeps no arguments.";
        var calls = $"{(isInner ? "an inner" : "a")} mock's calls with their arguments";
        return Blame(calls, remedy) with { Blamed = $"calls recorded by {name}" };

        Finding Blame(string remembered, string call) => trail.Blame(
            at,
            LeakKind.MockRecording,
            $"is kept by {name}, which remembers {remembered}",
            $"the code under test may be innocent. Before the check, call {call}");
    }

    private bool CrossesSetUp(Passage passage) => passage.Crosses(type => IsStore(type, SetUpStore));

    /// <summary>A mock keeps those that it returned among its set-ups or its calls, so the last store counts.</summary>
    private bool IsInnerCall(Passage passage)
    {
        var types = passage.Edges.Select(edge => passage.Heap.TypeOf(edge.From));
        var inner = types.SkipWhile(type => !IsEitherStore(type))
            .SkipWhile(type => passage.Heap.LibraryOf(type) is not CastleProxies);
        return inner.LastOrDefault(IsEitherStore) is { } last && IsStore(last, CallStore);
    }

    private bool IsEitherStore(HeapType type) => IsStore(type, SetUpStore) || IsStore(type, CallStore);

    private bool IsStore(HeapType type, string store) =>
        Owns(type) && type.Name.Simple.Contains(store, StringComparison.Ordinal);
}
