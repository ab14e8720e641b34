using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Turns GC handles into a snapshot's roots, weak handles and dependent references.</summary>
internal static class HandleRoots
{
    public static void Add(IEnumerable<ClrHandleInfo> handles, HeapSnapshot snapshot)
    {
        foreach (var handle in handles)
        {
            if (handle.Kind == ClrHandleKind.WeakLong)
                snapshot.WeakHandles.Add(handle.Address);
            else if (handle.Kind == ClrHandleKind.Dependent && handle.Object != 0)
                AddDependent(handle, snapshot);
            else if (IsStrong(handle) && snapshot.Graph.Resolve(handle.Object) is { Exists: true } node)
                snapshot.Globals.Add(new Root(KindOf(handle, node, snapshot.Graph), node));
        }

        if (!snapshot.Globals.Exists(root => root.Kind == RootKind.Statics))
            throw new UnsteadyHeapException("the runtime listed no statics");
    }

    private static void AddDependent(ClrHandleInfo handle, HeapSnapshot snapshot)
    {
        var graph = snapshot.Graph;
        var (key, value) = (graph.Resolve(handle.Object), graph.Resolve(handle.DependentTarget));
        graph.Attach(new Edge(key, Edge.Dependent, value));

        // The value of an immortal key is immortal too.
        if (value.Exists && graph.Image.IsFrozen(handle.Object))
            snapshot.Globals.Add(new Root(RootKind.Handle, value) { Source = RootSource.ImmortalKey });
    }

    private static bool IsStrong(ClrHandleInfo handle) => handle.Kind switch
    {
        ClrHandleKind.Strong or ClrHandleKind.Pinned or ClrHandleKind.AsyncPinned or ClrHandleKind.SizedRef => true,
        ClrHandleKind.RefCounted => handle.RefCount > 0,
        _ => false,
    };

    /// <summary>The runtime keeps statics in arrays of references on the pinned heap.</summary>
    private static RootKind KindOf(ClrHandleInfo handle, Node node, HeapGraph graph)
    {
        var isOnPinnedHeap = graph.Image.SegmentOf(handle.Object)?.Kind == SegmentKind.Pinned;
        if (isOnPinnedHeap && graph.TypeOf(node) is { Slots.Length: > 0, ElementSize: 8 })
            return RootKind.Statics;

        var pins = handle.Kind is ClrHandleKind.Pinned or ClrHandleKind.AsyncPinned;
        return pins ? RootKind.PinnedHandle : RootKind.Handle;
    }
}
