using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>The steps of a trace, and the phrases that rules have in common.</summary>
internal sealed class Trail(KnownHeap heap, Root root, List<Step> steps)
{
    public KnownHeap Heap => heap;

    public Root Root => root;

    public List<Step> Steps => steps;

    /// <summary>
    /// Whether it tells the user's objects from those of packages that have no file. The rules that draft a finding
    /// must not, because their signatures are in baselines.
    /// </summary>
    public bool KnowsPackages { get; init; }

    public int Last => steps.Count - 1;

    /// <summary>Whether the subject is a callback that LeakCheck handed out, and not an object of the user's.</summary>
    public bool EndsInCallback => steps[Last].Has(StepTraits.Probe);

    /// <summary>The step at an index, or null past either end.</summary>
    public Step? this[int index] => index >= 0 && index < steps.Count ? steps[index] : null;

    /// <summary>Every reference on the way, with the index of the step that it is part of.</summary>
    public List<(Edge Edge, int Step)> Edges =>
        field ??= [.. steps.SelectMany((step, index) => step.Edges.Select(edge => (edge, index)))];

    public bool IsItem(int index) => this[index]?.IsItem == true;

    /// <summary>The references of a library's step.</summary>
    public Passage PassageAt(int index) => new(heap, steps[index].Library!, steps[index].Edges);

    public string TypeAt(int index) => TypeLabels.OfSubject(heap, steps[index].Node);

    /// <summary>
    /// The type of the first object of the user's that a step keeps: the subject, or one that holds it.
    /// </summary>
    public string Kept(int index) => EndsInCallback && KeepsSubject(index) ? "callback" : TypeAt(KeptAt(index));

    /// <summary>The phrase "when the Editor is done", for the object that a step keeps.</summary>
    public string WhenDone(int index) => $"when the {Kept(index)} is done";

    /// <summary>
    /// Says <paramref name="predicate"/> of whatever the step keeps, and how that relates to the subject.
    /// </summary>
    public Clause Cause(int index, string predicate) =>
        KeepsSubject(index) ? Clause.It(predicate) : new Clause($"{Kept(index)} holds it and {predicate}");

    /// <summary>Blames the step at an index.</summary>
    /// <param name="index">The step to cut.</param>
    /// <param name="kind">The sort of reference that it is.</param>
    /// <param name="predicate">What is so of the object that it keeps, such as "is in a cache".</param>
    /// <param name="advice">What to change, as a sentence that starts in lower case.</param>
    public Finding Blame(int index, LeakKind kind, string predicate, string advice) =>
        new(kind, Cause(index, predicate), advice, index);

    /// <summary>Whether the object that a step keeps is the subject itself.</summary>
    public bool KeepsSubject(int index) => KeptAt(index) == Last;

    /// <summary>The nearest named member at or before a step, looking back through collections only.</summary>
    public int? MemberBefore(int index)
    {
        while (this[index]?.IsNeutral == true)
            index--;
        return this[index]?.Role is Role.Member or Role.Event ? index : null;
    }

    /// <summary>The name of the member that holds a library's object, if one does.</summary>
    public string? Holder(int index) => this[index - 1] is { Role: Role.Member } member ? member.Reference : null;

    /// <summary>A phrase such as " in App.Shutdown" for that member, or nothing.</summary>
    public string MemberPhrase(int index, string preposition = "in") =>
        Holder(index) is { } member ? $" {preposition} {member}" : "";

    /// <summary>
    /// A phrase such as "the token in App.Shutdown", or <paramref name="otherwise"/> without a member.
    /// </summary>
    public string Naming(int index, string noun, string otherwise) =>
        Holder(index) is { } member ? $"the {noun} in {member}" : otherwise;

    /// <summary>A phrase such as " that calls Clock.Tick" for the work that a step stands for, or nothing.</summary>
    public string Calling(int index)
    {
        var next = this[index + 1];
        var callee = next?.Role == Role.Handler ? next.Reference : steps[index].Method?.Phrase;
        return callee is null ? "" : $" that calls {callee}";
    }

    /// <summary>The advice for work that is running on the trace's root.</summary>
    public string StopWork() => $"stop that work {WhenDone(0)}, and wait for it to end. "
        + "If it is only slow, a test can raise LeakOptions.Timeout.";

    private int KeptAt(int index)
    {
        while (index < Last && !IsUsersObject(heap.TypeOf(steps[index].Node)))
            index++;
        return index;
    }

    private bool IsUsersObject(HeapType type) =>
        type is { Origin: Party.User, Shape: Shape.Plain } && (!KnowsPackages || type.IsUsers);
}
