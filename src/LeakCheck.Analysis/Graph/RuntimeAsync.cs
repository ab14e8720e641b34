using System.Reflection;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Graph;

/// <param name="Index">Its place among <c>this</c>, the parameters and the locals; negative for any other.</param>
/// <param name="Offset">Where it lies, in bytes from the start of the continuation.</param>
internal sealed record SavedVariable(int Index, int Offset);

/// <summary>
/// Reads <c>async</c> methods that have no state machine, as .NET 11 can compile them. While one runs it is an ordinary
/// frame. While it waits, its variables are in a continuation, whose type the runtime makes up and shares between
/// methods. A method's continuation leads to its caller's, and one task stands for the whole chain.
/// </summary>
internal static class RuntimeAsync
{
    /// <summary>The name of a continuation's field when the variable that it stands for is not known.</summary>
    public const string UnknownVariable = "?";

    /// <summary>Whether a type is that of a method's continuation or of one of the runtime's own.</summary>
    public static bool IsContinuation(HeapType type) =>
        type.Origin == Party.Library && type.IsA(RuntimeNames.ContinuationType);

    /// <summary>Whether a type is that of a method's continuation.</summary>
    public static bool HoldsVariables(HeapType type) => IsContinuation(type) && type.Code is null;

    public static bool IsTask(HeapType type) => type.Name.Definition == RuntimeNames.ChainTaskType;

    /// <summary>Whether a frame of this method resumes a chain's methods, one after another.</summary>
    public static bool IsDispatcher(HeapMethod? method) => method is not null
        && method.Name.EndsWith(RuntimeNames.ChainDispatcher, StringComparison.Ordinal)
        && IsTask(method.Owner);

    /// <summary>The continuations of a task that waits, the innermost first; none for any other object.</summary>
    public static IEnumerable<Node> ChainOf(HeapSnapshot heap, Node task) =>
        IsTask(heap.TypeOf(task)) ? From(heap, heap.ObjectField(task, RuntimeNames.TaskState)) : [];

    /// <summary>A continuation and those of its callers.</summary>
    public static IEnumerable<Node> From(HeapSnapshot heap, Node continuation)
    {
        for (var node = continuation; node.Exists; node = heap.ObjectField(node, RuntimeNames.ContinuationCaller))
            yield return node;
    }

    /// <summary>The address of the <c>await</c> in the method's code.</summary>
    public static ulong CodeOf(HeapSnapshot heap, Node continuation) =>
        heap.Runtime.AwaitAddress(heap.WordField(continuation, RuntimeNames.ContinuationResume));

    public static HeapMethod? MethodOf(HeapSnapshot heap, Node continuation) =>
        heap.Runtime.MethodAt(CodeOf(heap, continuation));

    /// <summary>
    /// The variable that a reference out of a method's continuation is in, as the field that a state machine would have
    /// for it, but owned by the method's own class. It is null for any other reference.
    /// </summary>
    public static HeapField? VariableAt(HeapSnapshot heap, Edge edge)
    {
        var (type, offset) = (heap.TypeOf(edge.From), (edge.Slot - 1) * 8);
        if (type.Shape != Shape.AsyncMethod || !HoldsVariables(type) || offset <= type.Base!.Fields[^1].Offset)
            return null;

        var method = MethodOf(heap, edge.From);
        var name = FieldName(heap, edge, method?.Code);
        return new HeapField(name, offset, method?.Owner ?? type, null, IsReadOnly: false);
    }

    /// <summary>
    /// Whether a reference is in a variable whose block has ended. A state machine clears such a variable, but the
    /// continuation of an unoptimized method keeps it.
    /// </summary>
    public static bool HasEnded(HeapSnapshot heap, Edge edge) =>
        VariableAt(heap, edge) is not null
        && MethodOf(heap, edge.From)?.Code is { } method
        && heap.Runtime.IsUnoptimized(CodeOf(heap, edge.From))
        && Saved(heap, edge, method) is { } index
        && method.Module.ValuesOf(method).Variables[index].End <= StatementOf(heap, edge.From);

    /// <summary>The IL offset of the statement with the <c>await</c>.</summary>
    public static int StatementOf(HeapSnapshot heap, Node continuation) =>
        heap.Runtime.StatementAt(CodeOf(heap, continuation) + 1);

    private static string FieldName(HeapSnapshot heap, Edge edge, MethodCode? method)
    {
        if (method is null || Saved(heap, edge, method) is not { } index)
            return UnknownVariable;

        var isThis = index == 0 && !method.Definition.Attributes.HasFlag(MethodAttributes.Static);
        return isThis ? "<>4__this" : method.Module.ValuesOf(method).Variables[index].Name ?? UnknownVariable;
    }

    /// <summary>Which variable a reference is in. A struct is taken to reach as far as the next one.</summary>
    private static int? Saved(HeapSnapshot heap, Edge edge, MethodCode method)
    {
        var (offset, variables) = (edge.Slot * 8, method.Module.ValuesOf(method).Variables);
        var saved = heap.Runtime.SavedAt(CodeOf(heap, edge.From)).FindLast(saved => saved.Offset <= offset);
        if (saved is null || variables.ElementAtOrDefault(saved.Index) is not { } variable)
            return null;

        return saved.Offset == offset || variable.MayBeStruct ? saved.Index : null;
    }
}
