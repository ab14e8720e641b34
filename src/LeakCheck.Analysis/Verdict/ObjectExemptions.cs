using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>The objects that do not count as holders while only the test holds them.</summary>
internal sealed class ObjectExemptions(HeapSnapshot heap, TestScope scope, HandedCollections handed, Makers makers)
{
    /// <summary>A tuple only groups variables, and is boxed when a runner passes it as a row of arguments.</summary>
    public static bool IsBoxedTuple(HeapType type) =>
        type is { Origin: Party.Library, IsArray: false, Name.Simple: "ValueTuple" };

    /// <summary>Returns null for an object that counts.</summary>
    public Exemption? For(Holding holding)
    {
        if (scope.Owned.Contains(holding.Node))
            return Exemption.OwnVariable;
        if (handed.Contains(holding.Node))
            return Exemption.HandedCollection;

        var exemption = ByShape(holding.Node, holding.Within);
        var dependsOnMaker = exemption is Exemption.OwnCallback or Exemption.OwnQuery && holding.IsKeptByTest;
        return dependsOnMaker && !holding.IsUnnamed && makers.IsCodeUnderTest(holding.Node) ? null : exemption;
    }

    private static Exemption? OfContainer(HeapType type, Within within)
    {
        if (within == Within.Test || (within == Within.Arguments && !type.IsArray))
        {
            if (Surroundings.IsCollectionExpression(type))
                return Exemption.ArgumentList;
            if (type.Arguments is [{ } item] && IsExpression(item))
                return Exemption.OwnCallback;
            return HoldsOnlyTasks(type) ? Exemption.FinishedTask : OfOther(type, within);
        }

        return within switch
        {
            Within.Arguments => Exemption.ArgumentList,
            Within.Cases => Exemption.TestArgument,
            Within.Resumption => Exemption.ResumingRuntime,
            _ => Exemption.FrameworkObject,
        };
    }

    /// <summary>
    /// Such a collection is looked through, and those of its tasks that have not finished still count.
    /// </summary>
    private static bool HoldsOnlyTasks(HeapType type)
    {
        if (type.Element is { } element)
        {
            var isEntry = element.Shape == Shape.Collection && element.IsA("System.ValueType");
            return element.Shape == Shape.Task || (isEntry && HoldsOnlyTasks(element));
        }

        return type.Arguments.Any(IsTask) && type.Arguments.All(argument => IsTask(argument) || IsPlainValue(argument));

        static bool IsTask(HeapType? argument) => argument?.Shape == Shape.Task;

        static bool IsPlainValue(HeapType? argument) =>
            argument is { Slots: [] } && (argument.IsA("System.ValueType") || argument.IsA("System.String"));
    }

    private static Exemption? OfOther(HeapType type, Within within) => type.Origin switch
    {
        Party.User => null,
        not Party.Library => Exemption.FrameworkObject,
        _ when within == Within.Resumption => Exemption.ResumingRuntime,
        _ when Makers.IsCursor(type) => Exemption.OwnQuery,
        _ when IsExpression(type) => Exemption.OwnCallback,
        _ when IsBoxedTuple(type) => Exemption.ArgumentList,

        // It only refers to its task, which is judged in its own right.
        _ when type.Name.Simple == nameof(TaskCompletionSource) => Exemption.FinishedTask,
        _ when within == Within.Assertion && IsWrapper(type) => Exemption.FrameworkObject,
        _ => null,
    };

    /// <summary>A node of an expression tree, or one of the lists that nodes keep their operands in.</summary>
    private static bool IsExpression(HeapType type) =>
        (type.Element ?? type).Name.Namespace is "System.Linq.Expressions" or "System.Dynamic.Utils";

    private static bool IsWrapper(HeapType type) =>
        type.Name.Simple is "Lazy" or "Tuple" || type.IsA("System.ValueType");

    private Exemption? ByShape(Node node, Within within)
    {
        var type = heap.TypeOf(node);
        return type.Shape switch
        {
            Shape.Delegate or Shape.Closure => Exemption.OwnCallback,
            Shape.Iterator => Exemption.OwnQuery,
            Shape.AsyncMethod or Shape.AsyncBox => OfAsyncMethod(node),
            Shape.Task => StateMachine.IsFinishedTask(heap, node) ? Exemption.FinishedTask : null,
            Shape.Array or Shape.Collection => OfContainer(type, within),
            _ => OfOther(type, within),
        };
    }

    private Exemption? OfAsyncMethod(Node node)
    {
        var machine = StateMachine.In(heap, node);
        if (machine is null or { IsFinished: true } || StateMachine.IsFinishedTask(heap, node))
            return Exemption.FinishedTask;

        // An async iterator that stands at a yield is no work in flight, although its box has not finished.
        return machine is { Type.Shape: Shape.Iterator, State: < -2 } ? Exemption.OwnQuery : null;
    }
}
