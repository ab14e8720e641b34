using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Libraries;

/// <summary>One reference of a trail. A library that advises finds its mechanism by these, and not by steps.</summary>
/// <param name="Trail">The trace.</param>
/// <param name="Index">Its place in <see cref="Trail.Edges"/>.</param>
internal sealed record Hop(Trail Trail, int Index)
{
    public KnownHeap Heap => Trail.Heap;

    public Edge Edge => Trail.Edges[Index].Edge;

    public Node From => Edge.From;

    public Node To => Edge.To;

    /// <summary>The index of the step that it is part of.</summary>
    public int Step => Trail.Edges[Index].Step;

    public IEnumerable<Hop> Earlier => All(Trail).Take(Index);

    public IEnumerable<Hop> Later => All(Trail).Skip(Index + 1);

    /// <summary>The type of the first object of the user's that it keeps.</summary>
    public string Kept => Trail.Kept(KeptAt);

    public string WhenDone => Trail.WhenDone(KeptAt);

    /// <summary>The user's callback through which it keeps that object, if there is one.</summary>
    public HeapMethod? Handler => Between.LastOrDefault(step => step.Role == Role.Handler)?.Method;

    /// <summary>
    /// Whether nothing nearer to the subject is the better culprit: it keeps an object of the user's, at most through a
    /// callback, and that object simply owns the subject.
    /// </summary>
    public bool IsNearest =>
        Between.All(step => IsOwnership(step) || step.Role is Role.Handler or Role.Captured or Role.Event)
        && !Enumerable.Range(Step + 1, KeptAt - Step).Any(IsUsersSubscription)
        && Trail.Steps.Skip(KeptAt + 1).All(IsOwnership)
        && !Between.Zip(Between.Skip(1), SharesClosure).Contains(true);

    /// <summary>
    /// Whether a callback leads to it. A container that is reached so has leaked with its owner, which is to blame.
    /// </summary>
    public bool IsBehindCallback => Trail.Steps.Take(Step).Skip(LastHub?.Step ?? 0).Any(step =>
        step.Role == Role.Suspended || (step.Role == Role.Handler && step.Method is { Owner.IsUsers: true }));

    /// <summary>Whether it is in a field that the user declared, static or not.</summary>
    public bool IsUsersOwn => Member().Owner is { IsUsers: true };

    /// <summary>Whether the way to it, and it included, has anything of the user's or of the test's.</summary>
    public bool IsHeldByUser => (LastHub is null && Trail.Root.Kind is RootKind.Test or RootKind.Own)
        || IsBehindCallback
        || Earlier.Append(this).Skip(LastHub?.Index ?? 0).Any(hop => hop.IsUsersOwn);

    /// <summary>Every control refers to its dispatcher, which lives on anyway, so the way there says nothing.</summary>
    public bool LeavesDispatcher => Is("System.Windows.Threading.Dispatcher") || Is("Avalonia.Threading.Dispatcher");

    private Hop? LastHub => Earlier.LastOrDefault(hop => hop.LeavesDispatcher);

    private int KeptAt => Enumerable.Range(Step, Trail.Last - Step)
        .FirstOrDefault(at => IsUsersObject(Heap.TypeOf(Trail.Steps[at].Node)), Trail.Last);

    private IEnumerable<Step> Between => Trail.Steps.Take(KeptAt + 1).Skip(Step + 1);

    public static IEnumerable<Hop> All(Trail trail) =>
        Enumerable.Range(0, trail.Edges.Count).Select(index => new Hop(trail, index));

    /// <summary>The matching reference that is nearest to the subject, unless a better culprit follows it.</summary>
    public static Hop? Culprit(Trail trail, Func<Hop, bool> test) =>
        All(trail).LastOrDefault(test) is { IsNearest: true } hop ? hop : null;

    /// <summary>Whether it is in a field that a type declares, static or not. With no names, any field does.</summary>
    public bool Is(string type, params string[] names)
    {
        var (owner, name) = Member();
        return owner?.Name.Definition == type && (names.Length == 0 || names.Contains(name));
    }

    public bool Enters(string type) => Heap.TypeOf(To).IsA(type);

    /// <summary>Whether a step is an event, other than one by which a library wires up its own objects.</summary>
    public bool IsUsersSubscription(int at)
    {
        var next = Trail.IsItem(at + 1) ? at + 2 : at + 1;
        var isUsersHandler = next + 1 >= KeptAt || Trail[next]?.Method is { Owner.IsUsers: true };
        return Trail.Steps[at].Role == Role.Event && isUsersHandler;
    }

    /// <summary>The object in another field of the same entry, such as the key beside a dictionary's value.</summary>
    public Node ObjectBeside(string field) => OffsetBeside(field) is { } offset
        ? Heap.Graph.StoredEdgesOf(From).FirstOrDefault(edge => edge.Slot * 8 == offset).To
        : Node.None;

    /// <summary>The four bytes that start at another field of the same entry.</summary>
    public int? NumberBeside(string field) =>
        OffsetBeside(field) is { } offset ? Heap.Graph.Int32At(From, offset) : null;

    /// <summary>Blames it, with a key that tells one mechanism, handler and kept type from another.</summary>
    /// <param name="kind">The sort of reference that it is.</param>
    /// <param name="key">Names the mechanism in signatures, and so must never change.</param>
    /// <param name="predicate">What is so of the object that it keeps, such as "is in a cache".</param>
    /// <param name="advice">What to change, as a sentence that starts in lower case.</param>
    public Finding Blame(LeakKind kind, string key, string predicate, string advice)
    {
        var kept = Heap.TypeOf(Trail.Steps[KeptAt].Node).Name.OwnerDefinition;
        return new Finding(kind, Trail.Cause(KeptAt, predicate), advice, Step)
        {
            Key = $"{key}: {Handler?.Source.Identity ?? kept}",

            // What lies between is one entry, where this reference may be the whole list.
            Removed = LastOwnStep(),
        };
    }

    /// <summary>Blames it as a subscription to an event that only the heap could name.</summary>
    public Finding BlameEvent(LeakKind kind, string key, string name, string removal = "-=")
    {
        var advice = Handler is { Source.IsLambda: true }
            ? $"keep the handler in a field and remove it with {removal} {WhenDone}. "
                + "Writing the lambda a second time makes another delegate, which removes nothing."
            : $"remove {Handler?.Phrase ?? "the handler"} with {removal} {WhenDone}, once for each time it was added.";
        var isStatic = kind == LeakKind.StaticEvent;
        var cutText = isStatic ? $"static event {name}" : $"event {name}";
        var predicate = isStatic ? $"is subscribed to the {cutText}" : $"is subscribed to {name}";
        return Blame(kind, key, predicate, advice) with { Blamed = name, CutText = cutText };
    }

    private static bool IsUsersObject(HeapType type) => type is { Shape: Shape.Plain, IsUsers: true };

    /// <summary>A finished task that keeps its result is a mere container.</summary>
    private static bool IsOwnership(Step step) => step.Role is Role.Member or Role.Gap
        || (step.Role == Role.Plumbing && (step.IsNeutral || step.Traits == StepTraits.Wait));

    private static bool SharesClosure(Step handler, Step captured) =>
        handler is { Role: Role.Handler, Method: { Code: { } code, Owner.IsUsers: true } }
        && captured is { Role: Role.Captured, Field: { } field }
        && !MethodBodies.Uses(code, field.Name);

    private (HeapType? Owner, string? Name) Member()
    {
        if (Index == 0 && Trail.Steps[Step].Static is { } root)
            return (root.Owner, root.SourceName);

        return Heap.FieldsOf(Edge) is [var field, ..] ? (field.Owner, field.SourceName) : (null, null);
    }

    private int? OffsetBeside(string name) =>
        Heap.FieldsOf(Edge) is [.., var own] && own.Owner.FieldNamed(name) is { } other
            ? (Edge.Slot * 8) + other.Offset - own.Offset
            : null;

    /// <summary>The step that leads to the user's callback, or else to the user's object.</summary>
    private int LastOwnStep()
    {
        var handler = Trail.Steps.FindLastIndex(KeptAt, KeptAt - Step, step => step.Role == Role.Handler);
        return handler < 0 ? KeptAt : handler - 1;
    }
}
