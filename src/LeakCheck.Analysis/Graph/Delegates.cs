namespace LeakCheck.Analysis.Graph;

/// <summary>Reads the parts of a delegate, on any runtime.</summary>
internal static class Delegates
{
    /// <summary>The object that a delegate is bound to. A static or combined one may be its own.</summary>
    public static Node TargetOf(HeapSnapshot heap, Node callback) =>
        heap.ObjectField(callback, RuntimeNames.DelegateTarget);

    /// <summary>The method that a delegate with a target calls.</summary>
    public static HeapMethod? MethodOf(HeapSnapshot heap, Node callback) =>
        heap.Runtime.MethodAt(heap.WordField(callback, RuntimeNames.DelegateCode));

    /// <summary>The array of a combined delegate's handlers, or 0 for a single delegate.</summary>
    public static Node InvocationListOf(HeapSnapshot heap, Node callback) =>
        heap.Graph.StoredEdgesOf(callback).FirstOrDefault(edge => IsInvocationList(heap, edge)).To;

    /// <summary>Whether a reference leads from a delegate to the object that it is bound to.</summary>
    public static bool IsTarget(HeapSnapshot heap, Edge edge) => FieldOf(heap, edge) == RuntimeNames.DelegateTarget;

    /// <summary>Whether a reference leads from a combined delegate to the array of its handlers.</summary>
    public static bool IsInvocationList(HeapSnapshot heap, Edge edge) =>
        FieldOf(heap, edge) is RuntimeNames.DelegateList or RuntimeNames.DelegateHelper && heap.TypeOf(edge.To).IsArray;

    private static string? FieldOf(HeapSnapshot heap, Edge edge) =>
        heap.TypeOf(edge.From).Shape == Shape.Delegate && heap.FieldsOf(edge) is [var field] ? field.Name : null;
}
