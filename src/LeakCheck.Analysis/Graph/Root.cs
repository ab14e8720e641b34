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

    /// <summary>
    /// The test's own reference to a subject, or a temporary in its frame. It counts only when the collector is the
    /// judge.
    /// </summary>
    Own,
    FinalizerQueue,

    /// <summary>The object that a question about references starts from.</summary>
    Source,
}

/// <summary>Where a root comes from, when its kind does not say it all.</summary>
internal enum RootSource
{
    Plain,

    /// <summary>The test's fixture, or one of its fields.</summary>
    Fixture,

    /// <summary>An argument of the test, where the runner or a case source keeps it.</summary>
    Argument,

    /// <summary>A list that a library keeps for the whole process.</summary>
    SharedQueue,

    /// <summary>A weak table's value whose key can never be collected.</summary>
    ImmortalKey,
}

/// <summary>Where a reference on a stack lies.</summary>
/// <param name="Address">The address of its slot, or 0 if it is in a register.</param>
/// <param name="Frame">The stack pointer of its frame.</param>
/// <param name="IsInterior">Whether it points into its object, as a <c>ref</c> does.</param>
internal readonly record struct StackPlace(ulong Address, ulong Frame, bool IsInterior);

/// <summary>A pointer that a frame has to something in an older frame, as for a struct passed by reference.</summary>
/// <param name="Target">The address that it points to.</param>
/// <param name="Code">The instruction pointer of the frame that has it.</param>
/// <param name="Frame">The stack pointer of that frame.</param>
internal readonly record struct StackLoan(ulong Target, ulong Code, ulong Frame);

internal sealed record Root(RootKind Kind, Node Node)
{
    public RootSource Source { get; init; }

    public HeapThread? Thread { get; init; }

    /// <summary>For a stack slot, the instruction pointer of its frame, or 0 for a frame of the runtime.</summary>
    public ulong Code { get; init; }

    public StackPlace Place { get; init; }

    /// <summary>For a stack slot of the test's, the name of its variable.</summary>
    public string? Variable { get; init; }

    /// <summary>For something that the test holds, the field or captured variable that it is in.</summary>
    public Edge? Via { get; init; }

    /// <summary>Whether this is a frame that an <c>async</c> test resumed on top of, and so cannot wait for.</summary>
    public bool IsBeneathTest { get; init; }

    /// <summary>How a trace introduces a shared queue, or the object that a question starts from.</summary>
    public string? Name { get; init; }
}

/// <summary>A managed thread, with its stack slots from the newest frame to the oldest.</summary>
internal sealed class HeapThread(int id, uint systemId, ulong address)
{
    public int Id => id;

    public uint SystemId => systemId;

    public ulong Address => address;

    public List<Root> Slots { get; } = [];

    public List<StackLoan> Loans { get; } = [];
}
