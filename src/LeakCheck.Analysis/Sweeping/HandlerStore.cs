using System.Reflection.Metadata;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// Tells a handler that was signed up from a delegate that is a part of its owner, such as a factory, a strategy or a
/// cached accessor, by what it returns and where it is kept.
/// </summary>
internal sealed class HandlerStore(KnownHeap heap, Custody custody, Root? root, List<Edge> edges)
{
    /// <param name="at">The reference from the delegate to its target.</param>
    public bool IsRegistration(int at)
    {
        if (at == 0 || edges.Skip(at - 1).Any(IsEventOrCombined))
            return true;
        if (heap.Libraries<IPolls>().Any(library => library.IsPoller(heap.TypeOf(edges[at - 1].From))))
            return true;

        var isStatic = root is not null && StaticRoots.Find(heap, new HeapPath(root, edges[..at])).Length == at;
        var field = isStatic ? StaticRoots.Find(heap, new HeapPath(root!, edges)).Field : null;
        if (field?.Owner.Code?.EventStoredIn(field.Name) is not null)
            return true;
        if (!OnlyNotifies(heap.TypeOf(edges[at].From)))
            return false;
        if (isStatic)
            return field?.Owner.Code is { Module.IsUsers: true } code && !code.IsReadOnly(field.Name);

        return IsListed(at) || (custody.IsUsers(Casting.Of(heap, edges[at - 1].From))
            && heap.FieldsOf(edges[at - 1]) is [{ IsReadOnly: false }, ..]);
    }

    private static bool OnlyNotifies(HeapType callback)
    {
        if (callback.Name.Definition == "System.Func")
            return callback.Arguments is [.., { Arguments: [], Name.Simple: nameof(Task) or nameof(ValueTask) }];
        if (callback.Code?.Methods.FirstOrDefault(method => method.Name == "Invoke") is not { } invoke)
            return false;

        var signature = invoke.Module.Metadata.GetBlobReader(invoke.Definition.Signature);
        signature.ReadSignatureHeader();
        signature.ReadCompressedInteger();
        return signature.ReadSignatureTypeCode() == SignatureTypeCode.Void;
    }

    /// <summary>A table with one entry for each type or member is a cache.</summary>
    private static bool IsCache(HeapType store) =>
        (store.Element ?? store).Arguments is [{ } key, _] && key.IsA("System.Reflection.MemberInfo");

    private static bool IsTimerPart(HeapType type) => type.Name.Namespace == "System.Threading";

    private bool IsEventOrCombined(Edge edge) => heap.TypeOf(edge.To).Shape == Shape.Delegate
        && (heap.FieldsOf(edge) is [{ Event: not null }] || IsCombined(edge.From));

    private bool IsCombined(Node array) => edges.Exists(edge => edge.To == array && Delegates.IsInvocationList(heap, edge));

    /// <summary>Whether the delegate is in a collection: by itself, in a timer, or in one object that wraps it.</summary>
    private bool IsListed(int at)
    {
        var (first, wrappers) = (root is null ? 0 : StaticRoots.Find(heap, new HeapPath(root, edges)).Length, 0);
        for (var i = at - 1; i >= first && wrappers <= 1; i--)
        {
            var store = heap.TypeOf(edges[i].From);
            if (store.Shape is Shape.Array or Shape.Collection)
                return !IsCache(store);

            wrappers += IsTimerPart(store) ? 0 : 1;
        }

        return false;
    }
}
