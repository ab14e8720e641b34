using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Libraries;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>A reference by which something is held in order to be called, and not because it is owned.</summary>
internal enum Tie
{
    None,

    /// <summary>From a delegate to its target. Where the delegate is kept decides what that means.</summary>
    Handler,

    /// <summary>From a list of listeners to one of them.</summary>
    Listener,

    /// <summary>From a task or a queue to the work that waits there.</summary>
    Work,

    /// <summary>To the next timer or cancellation registration, which has nothing to do with the one before.</summary>
    Link,
}

/// <summary>The part that a type's objects play in a sweep. It is worked out once for each type.</summary>
internal sealed class Casting
{
    private static readonly ConditionalWeakTable<HeapType, Casting> Known = [];

    private static readonly string[] ListenerEndings = ["Observer", "Listener", "Subscriber", "Recipient"];

    private static readonly string[] WorkQueues =
        ["System.Threading.ThreadPoolWorkQueue", "System.Threading.PortableThreadPool"];

    private readonly Tie outgoing;
    private readonly int tieSlot;
    private readonly bool isLinkEnd;
    private readonly bool isLinked;
    private readonly bool isObserver;

    private Casting(KnownHeap heap, HeapType type)
    {
        var name = type.Name.Definition;
        var isPlain = type.Shape == Shape.Plain;
        Type = type;
        IsThread = isPlain && name == "System.Threading.Thread";
        IsContext = isPlain && name == RuntimeNames.ContextType;
        IsApart = IsThread || IsContext || type.Origin is not (Party.User or Party.Library)
            || (type.Origin == Party.Library && heap.LibraryOf(type) is MockLibrary or CastleProxies);
        IsWritten = isPlain && !IsApart && type.Code is { IsGenerated: false } && !type.IsA("System.ValueType");
        IsUsers = IsWritten && type.Code!.Module.IsUsers;
        IsTestClass = IsUsers && type.Lineage().Any(level => level.Code is { } own && TestFrameworks.IsTestClass(own));
        IsPool = isPlain && heap.Libraries<IPools>().Any(library => library.IsPool(type));
        isLinked = isPlain && name is RuntimeNames.TimerType or RuntimeNames.RegistrationType;
        isLinkEnd = isLinked || (isPlain && name is RuntimeNames.TimerQueueType or RuntimeNames.RegistrationListType);
        isObserver = IsWritten && !IsUsers && IsObserver(type);
        (outgoing, tieSlot) = OutgoingOf(type);
    }

    public HeapType Type { get; }

    /// <summary>The runner's, the mocks' and LeakCheck's objects, threads and execution contexts hold nothing.</summary>
    public bool IsApart { get; }

    public bool IsThread { get; }

    public bool IsContext { get; }

    /// <summary>Whether it is a class that somebody wrote, other than a collection, a delegate or a task.</summary>
    public bool IsWritten { get; }

    /// <summary>Whether it is such a class of one of the user's projects.</summary>
    public bool IsUsers { get; }

    public bool IsTestClass { get; }

    /// <inheritdoc cref="IPools.IsPool"/>
    public bool IsPool { get; }

    public static Casting Of(KnownHeap heap, Node node) => Of(heap, heap.TypeOf(node));

    public static Casting Of(KnownHeap heap, HeapType type) =>
        Known.TryGetValue(type, out var casting) ? casting : Add(heap, type);

    /// <summary>What a reference from an object of this type is.</summary>
    public Tie TieTo(KnownHeap heap, Edge edge, Casting target)
    {
        if (isLinkEnd && target.isLinked)
            return Tie.Link;
        if (outgoing != Tie.None && (tieSlot == 0 || tieSlot == edge.Slot))
            return outgoing;
        if (target.isObserver && !IsUsers)
            return Tie.Listener;

        // Channels, semaphores and sockets each keep a waiting method in a way of their own.
        var mayWait = target.Type.Shape is Shape.AsyncBox && Type is { Origin: Party.Library, Shape: Shape.Plain };
        return mayWait && !StateMachine.IsFinishedTask(heap, edge.To) ? Tie.Work : Tie.None;
    }

    private static Casting Add(KnownHeap heap, HeapType type) => Known.GetValue(type, key => new Casting(heap, key));

    private static (Tie Tie, int Slot) OutgoingOf(HeapType type) => type.Shape switch
    {
        Shape.Delegate => (Tie.Handler, SlotOf(type, RuntimeNames.DelegateTarget)),
        Shape.Task or Shape.AsyncBox => (Tie.Work, SlotOf(type, RuntimeNames.TaskContinuations)),
        Shape.Array when type.Slots.Length > 0 && ListsListeners(type.Element) => (Tie.Listener, 0),
        Shape.Collection when type.Code?.Enclosing is not null && ListsListeners(type) => (Tie.Listener, 0),
        Shape.Plain when type.Name.Simple == "StrongReferenceMessenger" => (Tie.Listener, 0),
        Shape.Plain when Array.Exists(WorkQueues, queue => IsIn(type, queue)) => (Tie.Work, 0),
        _ => (Tie.None, 0),
    };

    private static bool IsIn(HeapType type, string prefix) =>
        type.Name.Definition.StartsWith(prefix, StringComparison.Ordinal);

    private static int SlotOf(HeapType type, string field) =>
        type.FieldNamed(field) is { } found ? 1 + (found.Offset / 8) : int.MinValue;

    /// <summary>The heap cannot tell a list of listeners from a cache, so their abstract type's name does.</summary>
    private static bool ListsListeners(HeapType? element) => element?.Shape == Shape.Collection
        ? element.Arguments.Any(IsListener)
        : IsListener(element);

    private static bool IsListener(HeapType? type) => type?.Name.Simple is { } name
        && Array.Exists(ListenerEndings, ending => name.EndsWith(ending, StringComparison.Ordinal))
        && (name is ['I', >= 'A' and <= 'Z', ..] || type.Code?.IsAbstract == true);

    /// <summary>
    /// Reactive libraries share the names of <c>IObserver</c>'s methods, though not all of them implement it. A subject
    /// observes too, but it is kept for the values that it has.
    /// </summary>
    private static bool IsObserver(HeapType type)
    {
        var levels = type.Lineage().Select(level => level.Code).OfType<TypeMetadata>()
            .Where(code => code.Module.AssemblyName != "System.Private.CoreLib");
        var methods = levels.SelectMany(code => code.Methods).Where(method => method.IsPublic || method.IsVirtual);
        return methods.Any(method => IsNamed(method, "OnNext")) && !methods.Any(method => IsNamed(method, "Subscribe"));

        static bool IsNamed(MethodCode method, string name) => method.Name.Split('.')[^1] == name;
    }
}
