using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// Reads off an object that it was disposed: by a flag that only its disposal sets, or by a timer or token source that
/// only its disposal disposes. An object that keeps no such trace is never taken for disposed.
/// </summary>
internal sealed class DisposedState
{
    private static readonly ConditionalWeakTable<HeapType, DisposedState> Known = [];

    private readonly List<HeapField> flags = [];
    private readonly List<HeapField> parts = [];

    private DisposedState(HeapSnapshot heap, HeapType type)
    {
        IsDisposable = heap.Runtime.InterfacesOf(type)
            .Any(face => face.Name.Definition is "System.IDisposable" or "System.IAsyncDisposable");
        foreach (var level in type.Lineage().Where(level => IsDisposable && level.Code?.Module.IsUsers == true))
            Learn(level, type.Slots);
    }

    public bool IsDisposable { get; }

    public static DisposedState Of(HeapSnapshot heap, HeapType type) =>
        Known.TryGetValue(type, out var state) ? state : Add(heap, type);

    public static bool IsDisposed(HeapSnapshot heap, Node node)
    {
        var state = Of(heap, heap.TypeOf(node));
        return state.IsDisposable && state.Shows(heap, node);
    }

    private static DisposedState Add(HeapSnapshot heap, HeapType type) =>
        Known.GetValue(type, key => new DisposedState(heap, key));

    private static bool Disposes(string method) => method.Contains("Dispose", StringComparison.Ordinal)
        || method is "Close" or "CloseAsync" or "Finalize";

    /// <summary>A lambda or a state machine goes by the method that it is written in.</summary>
    private static string AuthorOf(MethodCode method) =>
        method is { Name: "MoveNext", Type.IsGenerated: true } ? method.Type.Name : method.Name;

    private static bool IsAccessor(MethodCode method) => method.Name.StartsWith("set_", StringComparison.Ordinal);

    private static bool Sets(MemberUses uses, HeapField field) =>
        uses.Stored.Contains(field.Name) || uses.Called.Contains("set_" + field.SourceName);

    private static bool IsClosed(HeapSnapshot heap, Node part) => part.Exists && heap.TypeOf(part).Name.Definition switch
    {
        "System.Threading.CancellationTokenSource" => heap.IsSet(part, RuntimeNames.SourceDisposed),
        "System.Threading.Timer" => heap.IsSet(Inner(heap, Inner(heap, part)), RuntimeNames.TimerCanceled),
        _ => false,
    };

    private static Node Inner(HeapSnapshot heap, Node timer) => heap.ObjectField(timer, RuntimeNames.InnerTimer);

    /// <summary>Whether another class sets a flag, as a pool does. It reads the whole module: ask it last.</summary>
    private static bool IsSetElsewhere(HeapField flag)
    {
        var (owner, flow) = (flag.Owner.Name.Definition, ModuleFlow.Of(flag.Owner.Code!.Module));
        var stores = flow.FindField(MemberUse.KeyOf(owner, flag.Name))?.StoredAt ?? [];
        var setters = flow.CallsTo("set_" + flag.SourceName).Where(call => call.Target.Owner.Definition == owner);
        return stores.Concat(setters.Select(call => call.Spot))
            .Any(spot => spot.Method.Type.Owner != flag.Owner.Code && !Disposes(AuthorOf(spot.Method)));
    }

    private bool Shows(HeapSnapshot heap, Node node) =>
        flags.Exists(flag => (heap.Graph.Int32At(node, 8 + flag.Offset) & 0xFF) != 0 && !IsSetElsewhere(flag))
        || parts.Exists(part => IsClosed(heap, heap.Graph.Resolve(heap.Graph.Word(node, 1 + (part.Offset / 8)))));

    private void Learn(HeapType level, int[] slots)
    {
        var methods = level.Code!.MethodsWithGenerated.Where(method => !IsAccessor(method)).ToList();
        var uses = methods.Where(method => !method.IsConstructor)
            .ToLookup(method => Disposes(AuthorOf(method)), MemberUses.Of);
        var disposesParts = uses[true].Any(CallsDispose) && !uses[false].Any(CallsDispose);
        foreach (var field in level.Fields.Where(field => field.Owner == level))
        {
            var isReference = slots.Contains(1 + (field.Offset / 8));
            if (isReference && field.IsReadOnly && disposesParts && field.Struct is null)
                parts.Add(field);
            else if (!isReference && IsFlag(field))
                flags.Add(field);
        }

        static bool CallsDispose(MemberUses uses) => uses.Called.Any(Disposes);

        bool IsFlag(HeapField field) => uses[true].Any(own => Sets(own, field))
            && !uses[false].Any(other => Sets(other, field))
            && (field.Name.Contains("disposed", StringComparison.OrdinalIgnoreCase)
                || !methods.Exists(method => method.IsConstructor && Sets(MemberUses.Of(method), field)));
    }
}
