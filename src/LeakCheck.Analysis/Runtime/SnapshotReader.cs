using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Copies the heap of a target that stands still, and lists its roots.</summary>
internal sealed class SnapshotReader(DacServices dac, Workspace workspace)
{
    /// <summary>The runtime has swapped a return address on the thread's stack, and the DAC cannot walk past it.</summary>
    private const ClrThreadState Hijacked = (ClrThreadState)0x80;

    private readonly ThreadStaticArrays threadStatics = new(dac.Reader, dac.MajorVersion);
    private RuntimeView view = NewView(dac);

    /// <summary>Drops what was learnt from a heap that turned out to be inconsistent.</summary>
    public void Distrust() => view = NewView(dac);

    /// <summary>
    /// Returns why the roots cannot be listed exactly at this moment, or null if they can. A thread that is running
    /// managed code may be between safe points, where the runtime does not know which registers hold references.
    /// </summary>
    public string? Unsteadiness(int pacerThread)
    {
        if (!dac.Heap.State.AreGCStructuresValid)
            return "the collector was moving objects";

        foreach (var thread in LiveThreads())
        {
            if (thread.ManagedThreadId != pacerThread && (thread.GCMode == GCMode.Cooperative || (thread.State & Hijacked) != 0))
                return $"thread {thread.ManagedThreadId} never reached a safe point";
        }

        return null;
    }

    /// <param name="pacerThread">A thread of LeakCheck's that holds nothing and need not be at a safe point, or 0.</param>
    /// <param name="tolerant">Whether to make the best of a moment that could not be chosen.</param>
    public Snapshot Read(int pacerThread, bool tolerant)
    {
        view.ForgetTransient();
        var heaps = dac.Heap.EnumerateSubHeaps().ToList();
        var segments = heaps.SelectMany(heap => heap.Segments).Select(Describe).ToList();
        var image = dac.Reader is LinuxReader linux
            ? new HeapImage(segments, workspace.Heap, (address, buffer) => linux.ReadDirectly(address, buffer) == buffer.Length, readsInParallel: true)
            : new HeapImage(segments, workspace.Heap, ReadFully);
        var graph = new HeapGraph(image, view.Types.Get, view.ReadWord) { IsTolerant = tolerant };
        var finder = new ObjectFinder(graph, Unallocated(heaps), dac.Heap.State.FreeMethodTable);
        var snapshot = new Snapshot(graph, view, workspace, finder);

        ReadHandles(snapshot);
        foreach (var thread in LiveThreads().Where(thread => thread.ManagedThreadId != pacerThread).OrderBy(thread => thread.ManagedThreadId))
            snapshot.Threads.Add(ReadStack(thread, snapshot.Graph, finder));

        foreach (var thread in dac.MajorVersion >= 9 ? snapshot.Threads : [])
        {
            if (snapshot.Graph.Resolve(threadStatics.Of(thread, snapshot)) is var array and not 0)
                snapshot.Globals.Add(new Root(RootKind.ThreadStatics, array) { Thread = thread });
        }

        return snapshot;
    }

    private static RuntimeView NewView(DacServices dac) => new(new TypeCatalog(dac, new ModuleCatalog(dac)));

    private static Segment Describe(SegmentInfo segment) => new(segment.ObjectRange.Start, segment.ObjectRange.End, segment.Kind switch
    {
        GCSegmentKind.Frozen => SegmentKind.Frozen,
        GCSegmentKind.Pinned => SegmentKind.Pinned,
        GCSegmentKind.Large => SegmentKind.Large,
        _ => SegmentKind.Small,
    })
    {
        // Frozen objects are added without the collector being told at once.
        End = segment.Kind == GCSegmentKind.Frozen ? Math.Max(segment.ObjectRange.End, segment.ReservedMemory.End) : segment.ObjectRange.End,
        Young = segment.Kind switch
        {
            GCSegmentKind.Generation0 => (0, 0),
            GCSegmentKind.Generation1 => (0, ulong.MaxValue),
            GCSegmentKind.Ephemeral => (segment.Generation1.Start, segment.Generation0.Start),
            _ => (ulong.MaxValue, ulong.MaxValue),
        },
    };

    private bool ReadFully(ulong address, Span<byte> buffer)
    {
        while (buffer.Length > 0 && dac.Reader.Read(address, buffer) is var count and > 0)
        {
            address += (ulong)count;
            buffer = buffer[count..];
        }

        return buffer.IsEmpty;
    }

    private IEnumerable<ClrThreadInfo> LiveThreads() => dac.Runtime.EnumerateThreads(int.MaxValue)
        .Where(thread => thread.OSThreadId != 0 && (thread.State & (ClrThreadState.TS_Dead | ClrThreadState.TS_Unstarted)) == 0);

    private Dictionary<ulong, ulong> Unallocated(List<SubHeapInfo> heaps)
    {
        var stretches = new Dictionary<ulong, ulong>();
        foreach (var range in dac.Heap.EnumerateThreadAllocationContexts())
            stretches[range.Start] = range.End;
        foreach (var heap in heaps.Where(heap => heap.EphemeralAllocContextPointer != 0 && heap.EphemeralAllocContextPointer < heap.EphemeralAllocContextLimit))
            stretches[heap.EphemeralAllocContextPointer] = heap.EphemeralAllocContextLimit;
        return stretches;
    }

    private void ReadHandles(Snapshot snapshot)
    {
        var graph = snapshot.Graph;
        foreach (var handle in dac.Handles.All())
        {
            if (handle.Kind == ClrHandleKind.WeakLong)
                snapshot.WeakHandles.Add(handle.Address);
            if (handle.Kind == ClrHandleKind.Dependent && handle.Object != 0)
                graph.Attach(new Edge(graph.Resolve(handle.Object), Edge.Dependent, graph.Resolve(handle.DependentTarget)));

            // The value of an immortal key is immortal too.
            var frozenKey = handle.Kind == ClrHandleKind.Dependent && graph.Image.IsFrozen(handle.Object);
            var strong = handle.Kind is ClrHandleKind.Strong or ClrHandleKind.Pinned or ClrHandleKind.AsyncPinned or ClrHandleKind.SizedRef
                || (handle.Kind == ClrHandleKind.RefCounted && handle.RefCount > 0);
            if ((strong || frozenKey) && graph.Resolve(frozenKey ? handle.DependentTarget : handle.Object) is var node and not 0)
                snapshot.Globals.Add(new Root(KindOf(handle, node), node) { Label = frozenKey ? Root.ImmortalKey : null });
        }

        if (!snapshot.Globals.Exists(root => root.Kind == RootKind.Statics))
            throw new UnsteadyHeapException("the runtime listed no statics");

        RootKind KindOf(ClrHandleInfo handle, int node) =>
            graph.Image.SegmentOf(handle.Object)?.Kind == SegmentKind.Pinned && graph.TypeOf(node).Slots.Length > 0 && graph.TypeOf(node).ElementSize == 8 ? RootKind.Statics
            : handle.Kind is ClrHandleKind.Pinned or ClrHandleKind.AsyncPinned ? RootKind.PinnedHandle : RootKind.Handle;
    }

    private HeapThread ReadStack(ClrThreadInfo info, HeapGraph graph, ObjectFinder finder)
    {
        var thread = new HeapThread(info.ManagedThreadId, info.OSThreadId, info.Address);
        foreach (var slot in dac.Threads.EnumerateStackRoots(info.OSThreadId, traceErrors: false))
        {
            // A thread that a dump caught between safe points may report slots that hold no object.
            var node = slot.IsInterior || graph.IsTolerant ? finder.Containing(slot.Object) : graph.Resolve(slot.Object);
            if (node != 0)
                thread.Slots.Add(new Root(RootKind.Stack, node) { Thread = thread, Code = slot.InstructionPointer });
        }

        return thread;
    }
}
