using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Decides what a reference lies <see cref="Within"/>.</summary>
internal static class Surroundings
{
    public static Within OfSlot(HeapSnapshot heap, Root slot)
    {
        if (slot.IsBeneathTest)
            return Within.Resumption;
        if (heap.TypeOf(slot.Node).Shape is not (Shape.Array or Shape.Collection))
            return Within.Test;

        return heap.Runtime.MethodAt(slot.Code) switch
        {
            { Owner.Origin: Party.TestRunner } => Within.Runner,
            { Owner.Origin: Party.AssertionLibrary } => Within.Assertion,
            { Owner.Origin: Party.User, Code: { } code } when !MayBeParamsArray(code, slot) => Within.Test,
            _ => Within.Arguments,
        };
    }

    /// <param name="heap">The heap.</param>
    /// <param name="edge">A reference out of an object that does not count.</param>
    /// <param name="outer">What that object lies within.</param>
    public static Within OfEdge(HeapSnapshot heap, Edge edge, Within outer)
    {
        var type = heap.TypeOf(edge.From);
        var variable = heap.VariableAt(edge);
        return (variable?.Owner ?? type) switch
        {
            { Origin: Party.TestRunner } => Within.Runner,
            { Origin: Party.AssertionLibrary } => Within.Assertion,
            { Origin: Party.Library } when outer == Within.Resumption => outer,
            { Origin: Party.Library, Shape: Shape.Plain } when outer == Within.Assertion => outer,
            { Shape: Shape.Array } => OfElement(type, heap.TypeOf(edge.To), outer),
            { Shape: Shape.Collection } when outer != Within.Test => outer,
            { Shape: Shape.Collection } when IsCollectionExpression(type) => Within.Assertion,
            { Shape: Shape.Delegate } when Delegates.IsInvocationList(heap, edge) => Within.Arguments,
            _ when variable is not null && heap.TypeOf(edge.To).IsArray && HoldsArguments(variable) => Within.Arguments,
            _ => Within.Test,
        };
    }

    public static bool IsCollectionExpression(HeapType type) =>
        type.Shape == Shape.Collection && type.Name.Simple.StartsWith('<');

    /// <summary>What an array of arguments contains is the user's again.</summary>
    private static Within OfElement(HeapType array, HeapType element, Within outer) => outer switch
    {
        Within.Arguments => Within.Test,
        Within.Cases => element.Element?.Name.Definition == "System.Object" ? Within.Arguments : Within.Test,
        Within.Runner when element is { Origin: Party.Library, Shape: Shape.Collection, Code.Enclosing: { } } => outer,
        Within.Runner when array.Element is { } declared && !IsContainer(declared) => Within.Test,
        _ => outer,
    };

    /// <summary>A runner's array of arrays or of sets is part of its own lists, and no list of arguments.</summary>
    private static bool IsContainer(HeapType type) =>
        type.IsArray || (type.Shape == Shape.Collection && !type.IsA("System.ValueType"));

    /// <summary>A temporary of the compiler's or a <c>params</c> array, and not a named local.</summary>
    private static bool HoldsArguments(HeapField variable) => variable.Name.StartsWith("<>", StringComparison.Ordinal)
        || variable.Owner.Code?.Owner.ParamsNames.Contains(variable.Name) == true;

    private static bool MayBeParamsArray(MethodCode method, Root slot) =>
        slot.Variable is { } name ? name == method.ParamsName : MethodBodies.MayHoldParamsArray(method);
}
