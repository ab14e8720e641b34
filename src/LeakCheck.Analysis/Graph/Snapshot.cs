using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

/// <summary>The kinds of root, in the order in which they make a good explanation.</summary>
internal enum RootKind
{
    /// <summary>An array that the runtime keeps static fields in.</summary>
    Statics,

    /// <summary>The array that holds a thread's arrays of thread statics.</summary>
    ThreadStatics,
    Handle,
    PinnedHandle,

    /// <summary>The running test, through a variable, an argument or its fixture.</summary>
    Test,
    Stack,

    /// <summary>An object of the test runner that the test's frames lead to.</summary>
    Runner,

    /// <summary>The test's own reference to a subject, or a temporary in its frame. It counts only when the collector is the judge.</summary>
    Own,
    FinalizerQueue,

    /// <summary>The object that a question about references starts from.</summary>
    Source,
}

internal sealed record Root(RootKind Kind, int Node)
{
    /// <summary>The label of a weak table's value whose key can never be collected.</summary>
    public const string ImmortalKey = "weak-table value of an immortal key";

    public HeapThread? Thread { get; init; }

    /// <summary>For a stack slot, the instruction pointer of its frame, or 0 for a frame of the runtime.</summary>
    public ulong Code { get; init; }

    /// <summary>For something that the test holds, the field or captured variable that it is in.</summary>
    public Edge? Via { get; init; }

    /// <summary>Whether this is a frame that an <c>async</c> test resumed on top of, and so cannot wait for.</summary>
    public bool IsBeneathTest { get; init; }

    /// <summary>How a trace introduces the root, when its kind does not say it all.</summary>
    public string? Label { get; init; }
}

/// <summary>A managed thread, with its stack slots from the newest frame to the oldest.</summary>
internal sealed class HeapThread(int id, uint systemId, ulong address)
{
    public int Id => id;

    public uint SystemId => systemId;

    public ulong Address => address;

    public List<Root> Slots { get; } = [];
}

internal sealed record HeapMethod(HeapType Owner, string Name, MethodCode? Code)
{
    public MethodName Source { get; } = MethodName.Parse(Owner.Name, Name);
}

internal sealed record StaticField(HeapType Owner, string Name, bool IsPerThread);

/// <summary>What only the runtime can say about a paused process. Answers are valid until it resumes.</summary>
internal interface IRuntimeView
{
    ulong ReadWord(ulong address);

    string? ReadString(ulong address);

    /// <summary>The method that a code address, or a delegate's pointer to its stub, belongs to.</summary>
    HeapMethod? MethodAt(ulong code);

    /// <summary>The IL offset of the statement that a return address is in or of an earlier one, or 0 if it is not known.</summary>
    int StatementAt(ulong code);

    /// <summary>Whether the code at an address is known to be unoptimized, so that no other method is inlined into it.</summary>
    bool IsUnoptimized(ulong code);

    /// <summary>The methods on a thread's stack, newest first.</summary>
    IEnumerable<HeapMethod> FramesOf(HeapThread thread);

    /// <summary>The <c>extern</c> method that a thread is in, if any. It is known even when its callers were inlined.</summary>
    HeapMethod? NativeCallOf(HeapThread thread);

    /// <summary>The static field stored at an address; with threads given, a thread static of one of them.</summary>
    StaticField? StaticAt(ulong slot, IReadOnlyList<HeapThread> threads);

    /// <summary>The addresses of the static fields of the assemblies with an origin.</summary>
    IEnumerable<ulong> StaticsOf(Origin origin);

    /// <summary>The type with a method table, or null if the address is not one.</summary>
    HeapType? TypeAt(ulong methodTable);

    /// <summary>The addresses of each collectible load context and of its loader.</summary>
    IEnumerable<(ulong Context, ulong Loader)> LoadContexts();

    /// <summary>The addresses of the objects whose finalizers are due.</summary>
    IEnumerable<ulong> FinalizerQueue();

    /// <summary>The method tables of all the interfaces that a type implements.</summary>
    IEnumerable<HeapType> InterfacesOf(HeapType type);
}

/// <summary>One consistent moment of a process: its objects, its roots and the means to name them.</summary>
internal sealed record Snapshot(HeapGraph Graph, IRuntimeView Runtime, Workspace Workspace, ObjectFinder Objects)
{
    /// <summary>The roots that are not on a stack.</summary>
    public List<Root> Globals { get; } = [];

    /// <summary>The addresses of the listed handles of the kind that subjects have.</summary>
    public List<ulong> WeakHandles { get; } = [];

    public List<HeapThread> Threads { get; } = [];

    /// <summary>The object that a GC handle refers to, or 0.</summary>
    public int Target(ulong handle) => handle == 0 ? 0 : Graph.Resolve(Runtime.ReadWord(handle));

    /// <summary>The row of each live object in a table of the test process's.</summary>
    public Dictionary<int, int> RowsOf(HandleTable table)
    {
        var rows = new Dictionary<int, int>(table.Count);
        for (var row = 0; row < table.Count; row++)
            rows[Target(Runtime.ReadWord(table.Address + ((ulong)row * HandleTable.RowBytes)))] = row;
        rows.Remove(0);
        return rows;
    }

    public HeapType TypeOf(int node) => Graph.TypeOf(node);

    /// <summary>The field that stores a reference, then the fields of any structs on the way; none for an array's element.</summary>
    public List<HeapField> FieldsOf(Edge edge) => edge.Slot > 0 ? TypeOf(edge.From).FieldsAt(edge.Slot) : [];

    /// <summary>The raw word in a field, or 0 if the object has no such field.</summary>
    public ulong WordField(int node, string name) => Field(node, name) is { } field ? Graph.Word(node, 1 + (field.Offset / 8)) : 0;

    public int ObjectField(int node, string name) => Graph.Resolve(WordField(node, name));

    public int? Int32Field(int node, string name) => Field(node, name) is { } field ? Graph.Int32At(node, 8 + field.Offset) : null;

    /// <summary>An <c>int</c> inside a field that is a struct.</summary>
    public int? Int32Field(int node, string name, string inner) =>
        Field(node, name) is { } field && field.Struct?.Fields.FirstOrDefault(part => part.Name == inner) is { } part ? Graph.Int32At(node, 8 + field.Offset + part.Offset) : null;

    /// <summary>Whether a <c>bool</c> field is true.</summary>
    public bool IsSet(int node, string name) => (Int32Field(node, name) & 0xFF) is not (null or 0);

    public string? StringField(int node, string name) => Runtime.ReadString(WordField(node, name));

    private HeapField? Field(int node, string name) => node == 0 ? null : TypeOf(node).Fields.FirstOrDefault(field => field.Name == name);
}
