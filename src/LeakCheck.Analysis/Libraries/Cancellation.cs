using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Cancellation tokens, which hold the callbacks and linked sources that are registered with them.</summary>
internal sealed class Cancellation()
    : Library("cancellation", "cancellation registration"), IRunsWork, IHasLinkedList, INamesTypes
{
    private const string SourceType = "System.Threading.CancellationTokenSource";

    public string WorkName => StepName;

    public string EntryType => RuntimeNames.RegistrationType;

    public string ListType => RuntimeNames.RegistrationListType;

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["System.Threading.CancellationToken"];

    public string? NameOf(KnownHeap heap, HeapType type)
    {
        if (!type.IsA(SourceType))
            return null;

        return IsLinkedSource(type) ? "linked CancellationTokenSource" : "CancellationTokenSource";
    }

    public override Step Describe(Passage passage) => passage.AsStep() with { Traits = StepTraits.Work };

    public override Finding? Diagnose(Trail trail, int at)
    {
        const LeakKind Kind = LeakKind.CancellationRegistration;
        const string Link = nameof(CancellationTokenSource.CreateLinkedTokenSource);
        const string DisposeSource = $"dispose the source that {Link} returned. "
            + "Until then the token that it is linked to holds it.";

        var (passage, token) = (trail.PassageAt(at), trail.Naming(at, "token", "a token that outlives it"));
        if (passage.Crosses(IsLinkedSource))
            return Linked($"is registered with a source that is linked to {token}");
        if (at == trail.Last && IsLinkedSource(passage.End))
            return Linked($"is linked to {token}");

        var advice = $"keep the registration that Register returns and dispose it {trail.WhenDone(at)}.";
        return trail.Blame(at, Kind, $"is registered with {token}", advice);

        Finding Linked(string predicate) => trail.Blame(at, Kind, predicate, DisposeSource) with { Calls = [Link] };
    }

    private static bool IsLinkedSource(HeapType type) => type.Origin == Party.Library
        && type.IsA(SourceType) && type.Name.Simple.StartsWith("Linked", StringComparison.Ordinal);
}
