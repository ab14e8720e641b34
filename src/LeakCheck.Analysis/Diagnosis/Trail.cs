using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>What a rule concludes about a trace.</summary>
/// <param name="Kind">The sort of reference at fault.</param>
/// <param name="Cause">Why the subject is alive, as a clause.</param>
/// <param name="Advice">What to change.</param>
/// <param name="Cut">The index of the step to cut, or null when that would be a guess.</param>
internal sealed record Finding(LeakKind Kind, string Cause, string Advice, int? Cut)
{
    /// <summary>What to call the reference to cut, when its step has no name of its own.</summary>
    public string? Blamed { get; init; }

    /// <summary>The step that the fix removes, when that lies beyond the one to cut: the item, where the list is named.</summary>
    public int? Removed { get; init; }

    /// <summary>The task that the fix brings to an end, and with it the methods that await it; or 0.</summary>
    public int Finishes { get; init; }
}

/// <summary>The steps of a trace, and the phrases that rules have in common.</summary>
internal sealed class Trail(Snapshot heap, Root root, List<Step> steps)
{
    public Snapshot Heap => heap;

    public Root Root => root;

    public List<Step> Steps => steps;

    public int Last => steps.Count - 1;

    /// <summary>Whether the subject is a callback that LeakCheck handed out, and not an object of the user's.</summary>
    public bool EndsInCallback => steps[Last].Identity == "callback";

    /// <summary>The step at an index, or null past either end.</summary>
    public Step? this[int index] => index >= 0 && index < steps.Count ? steps[index] : null;

    public bool Is(int index, Mechanism mechanism) => this[index]?.Mechanism == mechanism;

    public bool Passes(int index, string typeNamePart) => PlumbingSteps.Passes(heap, steps[index], typeNamePart);

    public string TypeAt(int index) => TypeLabels.OfSubject(heap, steps[index].Node);

    /// <summary>The type of the first object of the user's that a step keeps: the subject, or one that holds it.</summary>
    public string Kept(int index) => EndsInCallback && KeptAt(index) == Last ? "callback" : TypeAt(KeptAt(index));

    /// <summary>Says <paramref name="predicate"/> of whatever the step keeps, and how that relates to the subject.</summary>
    public string Cause(int index, string predicate) => KeptAt(index) == Last ? $"it {predicate}" : $"{Kept(index)} holds it and {predicate}";

    /// <summary>Whether the object that a step keeps is the subject itself.</summary>
    public bool KeepsSubject(int index) => KeptAt(index) == Last;

    /// <summary>The nearest named member at or before a step, looking back through collections only.</summary>
    public int? MemberBefore(int index)
    {
        while (this[index]?.Mechanism?.IsNeutral == true)
            index--;
        return this[index]?.Role is Role.Member or Role.Event ? index : null;
    }

    /// <summary>A phrase such as " of App.Shutdown" for the member that holds a mechanism, or nothing.</summary>
    public string Of(int index, string preposition = "of") =>
        this[index - 1] is { Role: Role.Member, Reference: { } reference } ? $" {preposition} {reference}" : "";

    /// <summary>A phrase such as " that calls Clock.Tick" for work that the step at an index stands for, or nothing.</summary>
    public string Calling(int index) => (this[index + 1] is { Role: Role.Handler } handler ? handler.Reference : WaitingWork.Callee(steps[index].Method)) is { } callee
        ? $" that calls {callee}"
        : "";

    private int KeptAt(int index)
    {
        while (index < Last && heap.TypeOf(steps[index].Node) is not { Origin: Origin.User, Shape: Shape.Plain })
            index++;
        return index;
    }
}
