using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Graph;

/// <summary>One call of an <c>async</c> method or iterator.</summary>
/// <param name="Node">
/// The object with the method's variables: the box in optimized code, otherwise an object of its own.
/// </param>
/// <param name="Type">The type that the compiler made for the method.</param>
/// <param name="State">The number of the <c>await</c> it stands at, or negative.</param>
internal sealed record StateMachine(Node Node, HeapType Type, int State)
{
    public const string BoxField = RuntimeNames.BoxMachine;

    private const string StateField = "<>1__state";

    /// <summary>Ran to completion, faulted or canceled.</summary>
    private const int TaskFinished = 0x0100_0000 | 0x0020_0000 | 0x0040_0000;

    public bool IsFinished => State == -2;

    /// <summary>
    /// The method, if it is one of <see cref="RuntimeAsync"/>. The type is then the class that it is in.
    /// </summary>
    public HeapMethod? Continued { get; init; }

    /// <summary>The method that has the statements.</summary>
    public HeapMethod Body => Continued ?? new HeapMethod(Type, "MoveNext", MoveNext);

    private MethodCode? MoveNext => Type.Code?.Methods.FirstOrDefault(method => method.Name == "MoveNext");

    /// <summary>The state machine that an object is or boxes, or null.</summary>
    public static StateMachine? In(HeapSnapshot heap, Node node)
    {
        var type = heap.TypeOf(node);
        if (RuntimeAsync.HoldsVariables(type))
            return OfContinuation(heap, node);
        if (type.Shape is Shape.AsyncMethod or Shape.Iterator)
            return new StateMachine(node, type, heap.Int32Field(node, StateField) ?? -1);
        if (type.Shape != Shape.AsyncBox || type.FieldNamed(BoxField) is not { } boxed)
            return null;
        if (boxed.Struct is null)
        {
            var inner = heap.ObjectField(node, BoxField);
            return inner.Exists && heap.TypeOf(inner).Shape != Shape.AsyncBox ? In(heap, inner) : null;
        }

        // A task of F#'s does not record whether it is running, waiting or done.
        if (boxed.Struct.Fields.FirstOrDefault(field => field.Name == StateField) is not { } state)
            return new StateMachine(node, boxed.Struct, IsFinishedTask(heap, node) ? -2 : -1);
        return new StateMachine(node, boxed.Struct, heap.Graph.Int32At(node, 8 + boxed.Offset + state.Offset));
    }

    public static bool IsFinishedTask(HeapSnapshot heap, Node node) =>
        ((heap.Int32Field(node, RuntimeNames.TaskFlags) ?? 0) & TaskFinished) != 0;

    /// <summary>The box, or none if the method has not had to wait yet.</summary>
    public Node Box(HeapSnapshot heap) => heap.TypeOf(Node).Shape == Shape.AsyncBox || Continued is not null
        ? Node
        : heap.Graph.StoredEdgesOf(Node).FirstOrDefault(edge => LeadsToBox(heap, edge)).To;

    private static bool LeadsToBox(HeapSnapshot heap, Edge edge) =>
        heap.TypeOf(edge.To).Shape == Shape.AsyncBox && heap.FieldsOf(edge) is [{ Name: "<>t__builder" }, ..];

    private static StateMachine OfContinuation(HeapSnapshot heap, Node node)
    {
        var method = RuntimeAsync.MethodOf(heap, node);
        var state = Math.Max(0, heap.Int32Field(node, RuntimeNames.ContinuationAwait) ?? 0);
        return new StateMachine(node, method?.Owner ?? heap.TypeOf(node), state) { Continued = method };
    }
}
