namespace LeakCheck.Analyzers.Model;

/// <summary>A delegate being put into a field, a property or a collection.</summary>
/// <param name="Place">The field or property, or the collection.</param>
/// <param name="Callback">The delegate.</param>
/// <param name="IsItem">Whether <paramref name="Place"/> is a collection.</param>
internal sealed record CallbackStore(IOperation Place, IOperation Callback, bool IsItem)
{
    public static CallbackStore? Of(IOperation operation) => operation switch
    {
        ICompoundAssignmentOperation => null,
        IAssignmentOperation { Value.Type.TypeKind: TypeKind.Delegate } store => Assigned(store),
        IInvocationOperation { TargetMethod.Name: "Add" or "TryAdd" or "Insert", Instance: { } collection } call =>
            Added(collection, call.Arguments.LastOrDefault()?.Value),
        _ => null,
    };

    private static CallbackStore? Assigned(IAssignmentOperation store) => store.Target switch
    {
        IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } collection } =>
            Added(collection, store.Value),
        IMemberReferenceOperation member => new(member, store.Value, IsItem: false),
        _ => null,
    };

    private static CallbackStore? Added(IOperation collection, IOperation? item) =>
        item?.Bare().Type?.TypeKind == TypeKind.Delegate && collection.Type.IsIn("System.Collections")
            ? new(collection.Bare(), item.Bare(), IsItem: true)
            : null;
}
