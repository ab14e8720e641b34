namespace LeakCheck.Analysis.Graph;

/// <summary>One call of an <c>async</c> method or iterator.</summary>
/// <param name="Node">The object with the method's variables: the box in optimized code, otherwise an object of its own.</param>
/// <param name="Type">The type that the compiler made for the method.</param>
/// <param name="State">The number of the <c>await</c> it stands at, or negative.</param>
internal sealed record StateMachine(int Node, HeapType Type, int State)
{
    public const string BoxField = "StateMachine";

    private const string StateField = "<>1__state";

    /// <summary>Ran to completion, faulted or canceled.</summary>
    private const int TaskFinished = 0x0100_0000 | 0x0020_0000 | 0x0040_0000;

    public bool IsFinished => State == -2;

    /// <summary>The state machine that an object is or boxes, or null.</summary>
    public static StateMachine? In(Snapshot heap, int node)
    {
        var type = heap.TypeOf(node);
        if (type.Shape is Shape.AsyncMethod or Shape.Iterator)
            return new StateMachine(node, type, heap.Int32Field(node, StateField) ?? -1);
        if (type.Shape != Shape.AsyncBox || type.Fields.FirstOrDefault(field => field.Name == BoxField) is not { } boxed)
            return null;
        if (boxed.Struct is null)
            return heap.ObjectField(node, BoxField) is var inner and not 0 && heap.TypeOf(inner).Shape != Shape.AsyncBox ? In(heap, inner) : null;

        var state = boxed.Struct.Fields.FirstOrDefault(field => field.Name == StateField);
        return new StateMachine(node, boxed.Struct, state is null ? -1 : heap.Graph.Int32At(node, 8 + boxed.Offset + state.Offset));
    }

    public static bool IsFinishedTask(Snapshot heap, int node) => ((heap.Int32Field(node, "m_stateFlags") ?? 0) & TaskFinished) != 0;

    /// <summary>The box, or 0 if the method has not had to wait yet.</summary>
    public int Box(Snapshot heap) => heap.TypeOf(Node).Shape == Shape.AsyncBox
        ? Node
        : heap.Graph.StoredEdgesOf(Node).FirstOrDefault(edge => heap.TypeOf(edge.To).Shape == Shape.AsyncBox && heap.FieldsOf(edge) is [{ Name: "<>t__builder" }, ..]).To;
}
