using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Where WPF, Windows Forms and Avalonia keep work for their UI thread. It owns none of their types.</summary>
internal sealed class UiQueues() : Library("ui-queue", "queued UI work"), IPostponesWork
{
    private const string Composition = "Avalonia.Rendering.Composition";
    private const string WpfOperation = "System.Windows.Threading.DispatcherOperation";
    private const int WpfLoadedPriority = 6;
    private const int WpfRenderPriority = 7;

    private static readonly string[] Namespaces = ["Avalonia.", "System.Windows.", "MS.Internal.", "MS.Utility."];

    /// <summary>The fields that hold a call which any code may post, by the type that declares them.</summary>
    private static readonly Dictionary<string, string[]> Calls = new()
    {
        ["Avalonia.Threading.DispatcherOperation"] = ["Callback"],
        ["Avalonia.Threading.SendOrPostCallbackDispatcherOperation"] = ["_arg"],
        [WpfOperation] = ["_method", "_args"],
        ["System.Windows.Forms.Control"] = ["_threadCallbackList"],
    };

    /// <summary>The fields that the next layout or frame brings up to date.</summary>
    private static readonly Dictionary<string, string[]> Chores = new()
    {
        ["Avalonia.Controls.Control"] = ["_loadedQueue"],
        ["Avalonia.Controls.PresentationSource"] = ["Avalonia.Input.IInputRoot.PointerOverElement"],
        ["Avalonia.Layout.LayoutManager"] = ["_toMeasure", "_toArrange", "_toArrangeAfterMeasure"],
        ["Avalonia.Media.MediaContext"] = ["_invokeOnRenderCallbacks"],
        [$"{Composition}.CompositingRenderer"] = ["_dirty", "_recalculateChildren"],
        [$"{Composition}.CompositionDrawListVisual"] = ["Visual"],
        [$"{Composition}.Compositor"] = ["_objectSerializationQueue", "_objectSerializationHashSet"],
        ["System.Windows.ContextLayoutManager"] = ["_measureQueue", "_arrangeQueue", "_sizeChangedChain"],
        ["System.Windows.Media.MediaContext"] = ["_invokeOnRenderCallbacks", "_loadedOrUnloadedPendingOperations"],
    };

    public string Advice =>
        "let the UI thread run it. Check on that thread or await the check, and leave LeakOptions.Pump unset.\n"
        + "If the work keeps queueing itself, stop it.";

    public Postponed? FindOn(KnownHeap heap, HeapPath path)
    {
        var nodes = path.Edges.ConvertAll(edge => edge.From);
        if (!nodes.Exists(node => IsFramework(heap.TypeOf(node))) && StaticChore(heap, path) is null)
            return null;

        // A running timer waits in the same queue, and no amount of running that queue ends it.
        var isTimed = nodes.Exists(node => heap.TypeOf(node).Name.Simple == "DispatcherTimer");
        var call = path.Edges.FindLastIndex(edge => IsWaitingCall(heap, edge));
        if (call >= 0 && !isTimed)
            return new Postponed(path.Edges[call], UsersMethod(heap, path.Edges[call].To));
        if (!IsFrameDue(heap, nodes))
            return null;

        // Until the next frame the framework's own references are out of date, in more places than can be listed.
        var chore = path.Edges.FindLastIndex(edge => IsAmong(Chores, heap, edge));
        if (chore >= 0)
            return new Postponed(path.Edges[chore], null);
        if (StaticChore(heap, path) is { } slot)
            return new Postponed(slot, null);
        return IsUsers(heap, path) ? null : new Postponed(path.Edges[^1], null);
    }

    /// <summary>An operation's status is 0 while it waits. WPF never runs one whose priority is 0.</summary>
    private static bool IsWaitingCall(KnownHeap heap, Edge edge) => IsAmong(Calls, heap, edge)
        && (heap.Int32Field(edge.From, "<Status>k__BackingField") ?? 0) == 0
        && (heap.TypeOf(edge.From).Name.Definition != WpfOperation || WaitingPriority(heap, edge.From) > 0);

    private static int? WaitingPriority(KnownHeap heap, Node operation) =>
        heap.Int32Field(operation, "_status") == 0 ? heap.Int32Field(operation, "_priority") : null;

    private static bool IsFrameDue(KnownHeap heap, List<Node> nodes) =>
        nodes.Exists(node => HasLayoutDue(heap, heap.ObjectField(node, "_dispatcher")))
        || StaticRoots.Where(heap, node => HasCommitDue(heap, node)).Any();

    private static bool HasCommitDue(KnownHeap heap, Node node) =>
        heap.TypeOf(node).Name.Definition == $"{Composition}.Compositor"
        && heap.ObjectField(node, "_nextCommit").Exists;

    /// <summary>Other operations say nothing, since every collection makes WPF queue some cleaning up.</summary>
    private static bool HasLayoutDue(KnownHeap heap, Node dispatcher)
    {
        var item = heap.ObjectField(heap.ObjectField(dispatcher, "_queue"), "_head");
        for (var seen = new HashSet<Node>(); item.Exists && !seen.Contains(item);)
        {
            if (WaitingPriority(heap, heap.ObjectField(item, "_data")) is WpfLoadedPriority or WpfRenderPriority)
                return true;

            seen.Add(item);
            item = heap.ObjectField(item, "_sequentialNext");
        }

        return false;
    }

    private static Edge? StaticChore(KnownHeap heap, HeapPath path) =>
        StaticRoots.Find(heap, path).Field is { } field && Lists(Chores, field.Owner, field.Name)
            ? path.Edges[0]
            : null;

    private static bool IsAmong(Dictionary<string, string[]> fields, KnownHeap heap, Edge edge) =>
        heap.FieldsOf(edge) is [var field, ..] && Lists(fields, field.Owner, field.Name);

    private static bool Lists(Dictionary<string, string[]> fields, HeapType owner, string name) =>
        fields.GetValueOrDefault(owner.Name.Definition)?.Contains(MemberPattern.SourceName(name)) == true;

    /// <summary>Whether a path has a static, a field or a handler that the user wrote.</summary>
    private static bool IsUsers(KnownHeap heap, HeapPath path) =>
        (StaticRoots.Find(heap, path).Field is { } root && root.Owner.IsUsers)
        || path.Edges.Exists(edge => IsUsers(heap, edge));

    private static bool IsUsers(KnownHeap heap, Edge edge) =>
        heap.FieldsOf(edge).Exists(field => field.Owner.IsUsers) || UsersMethod(heap, edge.From) is not null;

    private static HeapMethod? UsersMethod(KnownHeap heap, Node node)
    {
        var method = heap.TypeOf(node).Shape == Shape.Delegate ? Delegates.MethodOf(heap, node) : null;
        return method is not null && method.Owner.IsUsers ? method : null;
    }

    private static bool IsFramework(HeapType type) =>
        Array.Exists(Namespaces, prefix => type.Name.Definition.StartsWith(prefix, StringComparison.Ordinal));
}
