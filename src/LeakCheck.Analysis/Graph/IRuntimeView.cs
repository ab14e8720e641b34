using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Graph;

/// <summary>What only the runtime can say about a paused process. Answers are valid until it resumes.</summary>
internal interface IRuntimeView
{
    IEnumerable<LoadedModule> Modules();

    ulong ReadWord(ulong address);

    string? ReadString(ulong address);

    /// <summary>The method that a code address, or a delegate's pointer to its stub, belongs to.</summary>
    HeapMethod? MethodAt(ulong code);

    /// <summary>
    /// The IL offset of the statement that a return address is in or of an earlier one, or 0 if it is not known.
    /// </summary>
    int StatementAt(ulong code);

    /// <summary>
    /// Whether the code at an address is known to be unoptimized, so that no other method is inlined into it.
    /// </summary>
    bool IsUnoptimized(ulong code);

    /// <summary>The address of the <c>await</c> that a continuation's native record describes, or 0.</summary>
    ulong AwaitAddress(ulong resumeInfo);

    /// <summary>The variables that a continuation has at the <c>await</c> at an address, by offset.</summary>
    List<SavedVariable> SavedAt(ulong code);

    /// <summary>
    /// For the frame of a stack slot, the address of <c>this</c>, of each parameter and of each local, with 0 for one
    /// that is not on the stack; or null if the runtime does not say.
    /// </summary>
    IReadOnlyList<ulong>? VariableAddresses(Root slot);

    /// <summary>The size of the struct that the frame of a slot has as a variable at an address, if known.</summary>
    int? StructSize(Root slot, ulong address);

    /// <summary>The methods on a thread's stack, newest first.</summary>
    IEnumerable<HeapMethod> FramesOf(HeapThread thread);

    /// <summary>
    /// The <c>extern</c> method that a thread is in, if any. It is known even when its callers were inlined.
    /// </summary>
    HeapMethod? NativeCallOf(HeapThread thread);

    /// <summary>The static field stored at an address; with threads given, a thread static of one of them.</summary>
    StaticField? StaticAt(ulong slot, IReadOnlyList<HeapThread> threads);

    /// <summary>The addresses of the static fields of the assemblies with an origin.</summary>
    IEnumerable<ulong> StaticsOf(Party origin);

    /// <summary>The type with a method table, or null if the address is not one.</summary>
    HeapType? TypeAt(ulong methodTable);

    /// <summary>The addresses of each collectible load context and of its loader.</summary>
    IEnumerable<(ulong Context, ulong Loader)> LoadContexts();

    /// <summary>The addresses of the objects whose finalizers are due.</summary>
    IEnumerable<ulong> FinalizerQueue();

    /// <summary>The objects whose finalizers have yet to run, whether they are due or not.</summary>
    IEnumerable<ulong> Finalizable();

    /// <summary>The method tables of all the interfaces that a type implements.</summary>
    IEnumerable<HeapType> InterfacesOf(HeapType type);
}
