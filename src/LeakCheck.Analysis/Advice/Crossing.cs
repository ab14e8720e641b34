using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>A stretch of a path through other people's code, which ends at the user's object or callback.</summary>
/// <param name="Start">The position of its first object.</param>
/// <param name="End">The position of what it keeps.</param>
internal readonly record struct Stretch(int Start, int End);

/// <summary>
/// A path, as it crosses between the user's code and other people's. The reference at a position leads from the object
/// at that position to the next.
/// </summary>
internal sealed class Crossing(Trail trail)
{
    private static readonly string[] Boxes =
        ["System.Lazy", "System.Tuple", "System.Runtime.CompilerServices.StrongBox"];

    private readonly KnownHeap heap = trail.Heap;

    public Trail Trail => trail;

    public KnownHeap Heap => heap;

    public UserCode Code => UserCode.Of(heap);

    /// <summary>The position of the subject.</summary>
    public int Last => trail.Edges.Count;

    /// <summary>The one nearest to the subject first.</summary>
    public List<Stretch> Stretches => field ??= FindStretches();

    public Node NodeAt(int position) => position < Last ? trail.Edges[position].Edge.From : trail.Steps[^1].Node;

    /// <summary>For a static's array, the class that has the static.</summary>
    public HeapType TypeAt(int position) =>
        position == 0 && trail.Steps[0].Static is { } field ? field.Owner : heap.TypeOf(NodeAt(position));

    public string NameAt(int position) => TypeLabels.OfSubject(heap, NodeAt(position));

    /// <summary>The step that the reference at a position is part of.</summary>
    public int StepOf(int position) => Last == 0 ? 0 : trail.Edges[Math.Clamp(position, 0, Last - 1)].Step;

    /// <summary>The position of the object that a step leads to.</summary>
    public int EndOf(int step) => trail.Edges.Count(entry => entry.Step <= step);

    /// <summary>The method of the delegate or state machine at a position, if the user wrote it.</summary>
    public HeapMethod? OwnMethodAt(int position)
    {
        var node = NodeAt(position);
        var isDelegate = heap.TypeOf(node).Shape == Shape.Delegate;
        var method = isDelegate ? Delegates.MethodOf(heap, node) : StateMachine.In(heap, node)?.Body;
        return method is not null && method.Owner.IsUsers ? method : null;
    }

    public bool IsOwnObject(int position) => TypeAt(position).IsUsers || OwnMethodAt(position) is not null;

    /// <summary>Whether the user's code declares the reference at a position.</summary>
    public bool IsOwnReference(int position)
    {
        var (edge, step) = trail.Edges[position];
        if (step == 0 && trail.Steps[0].Static is { } field)
            return field.Owner.IsUsers;

        var isPlain = heap.TypeOf(edge.From).Shape is Shape.Plain or Shape.Collection;
        return isPlain && heap.FieldsOf(edge) is [var first, ..] ? first.Owner.IsUsers : IsOwnObject(position);
    }

    /// <summary>Whether it is someone else's, and more than a part of a collection or a wrapper.</summary>
    public bool IsForeignReference(int position) =>
        !IsCollectionPart(position) && !IsWrapping(position) && !IsOwnReference(position);

    /// <summary>Whether the reference at a position is inside a collection or a list of handlers.</summary>
    public bool IsCollectionPart(int position)
    {
        var (edge, step) = trail.Edges[position];
        return heap.TypeOf(edge.From).Shape switch
        {
            Shape.Array => step != 0,
            Shape.Collection => true,
            Shape.Delegate => !Delegates.IsTarget(heap, edge) || heap.TypeOf(edge.To).Shape == Shape.Delegate,
            _ => false,
        };
    }

    /// <summary>The first object of a class that the user wrote, at or after a position; or else the subject.</summary>
    public int KeptAt(int position)
    {
        while (position < Last && !(TypeAt(position).Shape == Shape.Plain && TypeAt(position).IsUsers))
            position++;
        return position;
    }

    /// <summary>Whether code that names a type could mean the object at a position.</summary>
    public bool Fits(TypeUse type, int position)
    {
        var (actual, name) = (TypeAt(position), type.Definition);
        return actual.Shape is not (Shape.Delegate or Shape.Array)
            && (actual.IsA(name) || heap.Runtime.InterfacesOf(actual).Any(face => face.Name.Definition == name));
    }

    public bool Implements(int position, string face) => Fits(new TypeUse(face, ""), position);

    public string? AssemblyAt(int position) => TypeAt(position).Code?.Module.AssemblyName;

    public bool IsPublic(HeapType type) => type.Code is { } code && Code.Api.IsPublic(TypeUse.Of(code));

    /// <summary>The package that most of some positions' references belong to.</summary>
    public string PackageOf(int start, int end)
    {
        var names = AssembliesOf(start, end).Where(name => name != "System.Private.CoreLib");
        return names.GroupBy(name => name).MaxBy(group => group.Count())?.Key ?? ".NET";
    }

    /// <summary>The same, unless a package that the user called keeps it with nothing but .NET's own parts.</summary>
    public string PackageOf(int start, int end, string called) =>
        IsAllPlatform(start, end) && !Packages.IsPlatform(called) ? called : PackageOf(start, end);

    public bool IsAllPlatform(int start, int end) => AssembliesOf(start, end).All(Packages.IsPlatform);

    /// <summary>What a trace shows for some positions: their package, and the part of it that keeps them.</summary>
    public string Inside(int start, int end) => Inside(start, end, PackageOf(start, end));

    public string Inside(int start, int end, string package)
    {
        var parts = Enumerable.Range(start + 1, Math.Max(0, end - start - 1)).Select(TypeAt).Where(type =>
            type is { Shape: Shape.Plain, IsCompilerMade: false } && type.Code?.Module.AssemblyName == package);
        return parts.FirstOrDefault() is { } part ? $"inside {package}, its {part.Name.Simple}" : $"inside {package}";
    }

    /// <summary>A field that the user's class inherits is its base class's.</summary>
    public string? DeclaringAssembly(int position) =>
        heap.FieldsOf(trail.Edges[position].Edge) is [var first, ..]
            ? first.Owner.Code?.Module.AssemblyName
            : AssemblyAt(position);

    /// <summary>
    /// Whether the object at a position only wraps the next: a box, a finished task, the delegate of a probe, or a type
    /// that was emitted at run time and so belongs to no package.
    /// </summary>
    private bool IsWrapping(int position)
    {
        var edge = trail.Edges[position].Edge;
        var type = heap.TypeOf(edge.From);
        return type.Shape switch
        {
            Shape.Array => false,
            Shape.Delegate => trail.EndsInCallback && position + 1 == Last,
            Shape.Task => heap.FieldsOf(edge) is [{ Name: RuntimeNames.TaskResult }, ..],
            _ => type.Code is null || Boxes.Contains(type.Name.Definition),
        };
    }

    private IEnumerable<string> AssembliesOf(int start, int end) =>
        Enumerable.Range(start, end - start).Where(IsForeignReference).Select(DeclaringAssembly).OfType<string>();

    private List<Stretch> FindStretches()
    {
        var (found, start) = (new List<Stretch>(), 0);
        for (var position = 0; position < Last; position++)
        {
            if (IsOwnReference(position))
            {
                start = position + 1;
            }
            else if (position + 1 == Last || IsOwnObject(position + 1))
            {
                if (Enumerable.Range(start, position + 1 - start).Any(IsForeignReference))
                    found.Insert(0, new Stretch(start, position + 1));
                start = position + 1;
            }
        }

        return found;
    }
}
