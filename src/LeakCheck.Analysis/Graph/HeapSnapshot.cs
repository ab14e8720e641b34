using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

/// <summary>One consistent moment of a process: its objects, its roots and the means to name them.</summary>
internal record HeapSnapshot(HeapGraph Graph, IRuntimeView Runtime, Workspace Workspace, ObjectFinder Objects)
{
    /// <summary>The roots that are not on a stack.</summary>
    public List<Root> Globals { get; } = [];

    /// <summary>The addresses of the listed handles of the kind that subjects have.</summary>
    public List<ulong> WeakHandles { get; } = [];

    public List<HeapThread> Threads { get; } = [];

    /// <summary>Gives a view of the runtime in which everything has the name that it has in metadata.</summary>
    public Func<IRuntimeView>? StoredView { get; init; }

    /// <summary>The object that a GC handle refers to, or none.</summary>
    public Node Target(ulong handle) => handle == 0 ? Node.None : Graph.Resolve(Runtime.ReadWord(handle));

    /// <summary>The row of each live object in a table of the test process's.</summary>
    public Dictionary<Node, int> RowsOf(HandleTable table)
    {
        var rows = new Dictionary<Node, int>(table.Count);
        for (var row = 0; row < table.Count; row++)
            rows[Target(Runtime.ReadWord(table.Address + ((ulong)row * HandleTable.RowBytes)))] = row;
        rows.Remove(Node.None);
        return rows;
    }

    /// <summary>The objects whose finalizers are due.</summary>
    public IEnumerable<Root> FinalizerRoots() => Runtime.FinalizerQueue()
        .Select(address => new Root(RootKind.FinalizerQueue, Graph.Resolve(address)))
        .Where(root => root.Node.Exists);

    public HeapType TypeOf(Node node) => Graph.TypeOf(node);

    /// <summary>
    /// The field that stores a reference, then the fields of any structs on the way; none for an array's element.
    /// </summary>
    public List<HeapField> FieldsOf(Edge edge) => edge switch
    {
        { Slot: <= 0 } => [],
        _ when RuntimeAsync.VariableAt(this, edge) is { } variable => [variable],
        _ => TypeOf(edge.From).FieldsAt(edge.Slot),
    };

    /// <summary>The field of a closure or state machine that a reference is in, or null for any other object.</summary>
    public HeapField? VariableAt(Edge edge) =>
        TypeOf(edge.From) is { IsCompilerMade: true } or { Shape: Shape.AsyncBox }
            ? FieldsOf(edge).Find(field => field.Name != StateMachine.BoxField)
            : null;

    /// <summary>The raw word in a field, or 0 if the object has no such field.</summary>
    public ulong WordField(Node node, string name) =>
        Field(node, name) is { } field ? Graph.Word(node, 1 + (field.Offset / 8)) : 0;

    public Node ObjectField(Node node, string name) => Graph.Resolve(WordField(node, name));

    public int? Int32Field(Node node, string name) =>
        Field(node, name) is { } field ? Graph.Int32At(node, 8 + field.Offset) : null;

    /// <summary>An <c>int</c> inside a field that is a struct.</summary>
    public int? Int32Field(Node node, string name, string inner)
    {
        var field = Field(node, name);
        var part = field?.Struct?.FieldNamed(inner);
        return part is null ? null : Graph.Int32At(node, 8 + field!.Offset + part.Offset);
    }

    /// <summary>Whether a <c>bool</c> field is true.</summary>
    public bool IsSet(Node node, string name) => (Int32Field(node, name) & 0xFF) is not (null or 0);

    public string? StringField(Node node, string name) => Runtime.ReadString(WordField(node, name));

    private HeapField? Field(Node node, string name) => node.Exists ? TypeOf(node).FieldNamed(name) : null;
}
