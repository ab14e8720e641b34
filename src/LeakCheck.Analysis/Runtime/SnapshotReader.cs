using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Copies the heap of a target that stands still, and lists its roots.</summary>
internal sealed class SnapshotReader(DacServices dac, Workspace workspace, IOrigins origins)
{
    /// <summary>The runtime has swapped a return address on the stack, and the DAC cannot walk past it.</summary>
    private const ClrThreadState Hijacked = (ClrThreadState)0x80;

    /// <summary>The thread has left the runtime for good, which has yet to clear its record away.</summary>
    private const ClrThreadState Exited = (ClrThreadState)0x1_0000;

    private const ClrThreadState WithoutStack = ClrThreadState.TS_Dead | ClrThreadState.TS_Unstarted;

    /// <summary>Room for the registers of any processor.</summary>
    private const int ContextBytes = 4096;

    private readonly ThreadStaticArrays threadStatics = new(dac.Reader, dac.MajorVersion);
    private RuntimeView view = NewView(dac, origins, Naming.CSharp);
    private RuntimeView? storedView;
    private bool hasCheckedNames;

    /// <summary>Drops what was learnt from a heap that turned out to be inconsistent.</summary>
    public void Distrust() => (view, storedView) = (NewView(dac, origins, Naming.CSharp), null);

    /// <summary>
    /// Returns why the roots cannot be listed exactly at this moment, or null if they can. A thread that is running
    /// managed code may be between safe points, where the runtime does not know which registers hold references.
    /// </summary>
    public string? Unsteadiness(int pacerThread)
    {
        if (!dac.Heap.State.AreGCStructuresValid)
            return "the collector was moving objects";

        foreach (var thread in LiveThreads().Where(thread => thread.ManagedThreadId != pacerThread))
        {
            if (thread.GCMode == GCMode.Cooperative || (thread.State & Hijacked) != 0)
                return $"thread {thread.ManagedThreadId} never reached a safe point";
            if ((thread.State & Exited) == 0 && !HasRegisters(thread))
                return $"the registers of thread {thread.ManagedThreadId} could not be read";
        }

        return null;
    }

    /// <param name="pacerThread">A thread that holds nothing and need not be at a safe point, or 0.</param>
    /// <param name="tolerant">Whether to make the best of a moment that could not be chosen.</param>
    public HeapSnapshot Read(int pacerThread, bool tolerant)
    {
        view.ForgetTransient();
        storedView?.ForgetTransient();
        CheckNames();
        var heaps = dac.Heap.EnumerateSubHeaps().ToList();
        var segments = heaps.SelectMany(heap => heap.Segments).Select(Describe).ToList();
        var graph = new HeapGraph(Copy(segments), view.Types.Get, view.ReadWord) { IsTolerant = tolerant };
        var finder = new ObjectFinder(graph, Unallocated(heaps), dac.Heap.State.FreeMethodTable);
        var snapshot = new HeapSnapshot(graph, view, workspace, finder) { StoredView = StoredView };

        var threads = LiveThreads().Where(thread => thread.ManagedThreadId != pacerThread).ToList();
        dac.Throws.Mend(threads.Select(thread => thread.Address));
        HandleRoots.Add(dac.Handles.All(), snapshot);
        foreach (var thread in threads.OrderBy(thread => thread.ManagedThreadId))
            snapshot.Threads.Add(ReadStack(thread, snapshot.Graph, finder));

        foreach (var thread in dac.MajorVersion >= 9 ? snapshot.Threads : [])
        {
            if (snapshot.Graph.Resolve(threadStatics.Of(thread, snapshot)) is { Exists: true } array)
                snapshot.Globals.Add(new Root(RootKind.ThreadStatics, array) { Thread = thread });
        }

        return snapshot;
    }

    /// <summary>A register that a callee has saved has an address too, but one beneath the frame.</summary>
    private static ulong OwnSlot(StackRootInfo slot) => slot.Address >= slot.StackPointer ? slot.Address : 0;

    private static RuntimeView NewView(DacServices dac, IOrigins origins, Naming naming) =>
        new(new TypeCatalog(dac, new ModuleCatalog(dac, origins, naming)));

    private static SegmentKind KindOf(SegmentInfo segment) => segment.Kind switch
    {
        GCSegmentKind.Frozen => SegmentKind.Frozen,
        GCSegmentKind.Pinned => SegmentKind.Pinned,
        GCSegmentKind.Large => SegmentKind.Large,
        _ => SegmentKind.Small,
    };

    /// <summary>Frozen objects are added without the collector being told at once.</summary>
    private static ulong EndOf(SegmentInfo segment) => segment.Kind == GCSegmentKind.Frozen
        ? Math.Max(segment.ObjectRange.End, segment.ReservedMemory.End)
        : segment.ObjectRange.End;

    private static Segment Describe(SegmentInfo info) => new(info.ObjectRange.Start, info.ObjectRange.End, KindOf(info))
    {
        End = EndOf(info),
        Young = info.Kind switch
        {
            GCSegmentKind.Generation0 => (0, 0),
            GCSegmentKind.Generation1 => (0, ulong.MaxValue),
            GCSegmentKind.Ephemeral => (info.Generation1.Start, info.Generation0.Start),
            _ => (ulong.MaxValue, ulong.MaxValue),
        },
    };

    private RuntimeView StoredView() => storedView ??= NewView(dac, origins, Naming.Stored);

    private void CheckNames()
    {
        if (!hasCheckedNames)
            CoreLibrary.RequireNames(view.Types.Get(dac.Heap.State.ObjectMethodTable).Module?.Code, dac.Version);
        hasCheckedNames = true;
    }

    private HeapImage Copy(List<Segment> segments)
    {
        if (dac.Reader is not ProcessReader live)
            return new HeapImage(segments, workspace.Heap, ReadFully);

        return new HeapImage(segments, workspace.Heap, ReadDirectly, readsInParallel: true);

        bool ReadDirectly(ulong address, Span<byte> buffer) => live.ReadDirectly(address, buffer) == buffer.Length;
    }

    /// <summary>A dump's reader stops at the end of each range that the file has.</summary>
    private bool ReadFully(ulong address, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = dac.Reader.Read(address, buffer);
            if (count <= 0)
                return false;

            address += (ulong)count;
            buffer = buffer[count..];
        }

        return true;
    }

    private IEnumerable<ClrThreadInfo> LiveThreads() => dac.Runtime.EnumerateThreads(int.MaxValue)
        .Where(thread => thread.OSThreadId != 0 && (thread.State & WithoutStack) == 0);

    /// <summary>Without them the DAC says nothing, and walks the stack from whatever its memory holds.</summary>
    private bool HasRegisters(ClrThreadInfo thread)
    {
        var isArm = dac.Reader.Architecture == Architecture.Arm64;
        var flags = isArm ? Arm64Context.ContextControl : AMD64Context.ContextControl;
        return dac.Reader.GetThreadContext(thread.OSThreadId, flags, stackalloc byte[ContextBytes]);
    }

    private Dictionary<ulong, ulong> Unallocated(List<SubHeapInfo> heaps)
    {
        var stretches = new Dictionary<ulong, ulong>();
        foreach (var range in dac.Heap.EnumerateThreadAllocationContexts())
            stretches[range.Start] = range.End;
        foreach (var heap in heaps)
        {
            var (start, end) = (heap.EphemeralAllocContextPointer, heap.EphemeralAllocContextLimit);
            if (start != 0 && start < end)
                stretches[start] = end;
        }

        return stretches;
    }

    private HeapThread ReadStack(ClrThreadInfo info, HeapGraph graph, ObjectFinder finder)
    {
        var thread = new HeapThread(info.ManagedThreadId, info.OSThreadId, info.Address);
        if (!HasRegisters(info))
            return thread;

        foreach (var slot in dac.Stacks.Of(info.OSThreadId, view, graph.IsTolerant))
        {
            // A thread that a dump caught between safe points may report slots that hold no object.
            var needsSearch = slot.IsInterior || graph.IsTolerant;
            var node = needsSearch ? finder.Containing(slot.Object) : graph.Resolve(slot.Object);
            if (slot.IsInterior && !node.Exists && slot.Object > slot.StackPointer)
                thread.Loans.Add(new StackLoan(slot.Object, slot.InstructionPointer, slot.StackPointer));
            if (!node.Exists)
                continue;

            var place = new StackPlace(OwnSlot(slot), slot.StackPointer, slot.IsInterior);
            var code = slot.InstructionPointer;
            thread.Slots.Add(new Root(RootKind.Stack, node) { Thread = thread, Code = code, Place = place });
        }

        return thread;
    }
}
