using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Says who made a delegate, closure, iterator or query. The test's own are its way of writing things down. One that
/// the code under test made and handed out is an object like any other, and holds what it refers to.
/// </summary>
internal sealed class Makers(HeapSnapshot heap, TestCode code, IReadOnlySet<Node> subjects)
{
    /// <summary>A query or an enumerator, which <c>foreach</c> and LINQ leave behind.</summary>
    public static bool IsCursor(HeapType type) => type.Origin == Party.Library
        && (IsQuery(type) || type.Shape == Shape.Iterator || IsEnumerator(type));

    public bool IsCodeUnderTest(Node node)
    {
        var type = heap.TypeOf(node);
        if (IsCursor(type))
            return IsQuery(type) && IsForeignQuery(node);
        if (FSharpCode.IsCell(type))
            return !code.Classes.Any(test => MakesCell(test.Uses, type));

        return type.Shape switch
        {
            Shape.Delegate => IsForeignDelegate(node),
            Shape.Closure or Shape.Iterator => IsForeign(type),
            _ => false,
        };
    }

    private static bool MakesCell(MemberUses uses, HeapType cell) =>
        uses.Made.Contains(cell.Code!.StoredName) || uses.Called.Contains("Ref");

    private static bool IsQuery(HeapType type) => type.Name.Namespace == "System.Linq";

    /// <summary>
    /// The closures with which LINQ and F# combine callbacks are nobody's. What they wrap is judged instead.
    /// </summary>
    private bool IsForeign(HeapType type) => type.Origin is Party.User or Party.Library
        && !code.Contains(type) && !IsQuery(type) && !FSharpCode.IsWrapper(type);

    /// <summary>
    /// Any target but a closure or a subject is judged in its own right, so who bound it does not matter.
    /// </summary>
    private bool IsForeignDelegate(Node callback)
    {
        var target = Delegates.TargetOf(heap, callback);
        if (!target.Exists || target == callback)
            return false;

        var type = heap.TypeOf(target);
        if (type.Shape == Shape.Closure)
            return type.Slots.Length > 0 && IsForeign(type);
        if (!subjects.Contains(target) || type.Origin == Party.LeakCheck)
            return false;

        // An explicit implementation has its interface's name before its own.
        var name = Delegates.MethodOf(heap, callback)?.Name.Split('.')[^1];
        return name is not null && !code.Any(uses => uses.Delegated.Contains(name));
    }

    /// <summary>
    /// A query belongs to whoever wrote its lambdas. One with none is the test's if the test uses LINQ.
    /// </summary>
    private bool IsForeignQuery(Node query)
    {
        var lambdas = heap.Graph.StoredEdgesOf(query)
            .Where(edge => heap.TypeOf(edge.To).Shape == Shape.Delegate)
            .Select(edge => Delegates.MethodOf(heap, edge.To))
            .Where(method => method is { Owner.Origin: Party.User, Source.IsLambda: true })
            .ToList();
        if (lambdas.Count == 0)
            return !code.Any(uses => uses.CallsLinq);

        return !lambdas.Exists(lambda => code.Contains(lambda!.Owner));
    }

    private static bool IsEnumerator(HeapType type) =>
        type.Name.Simple.EndsWith("Enumerator", StringComparison.Ordinal);
}
