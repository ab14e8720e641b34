using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>A callback that holds <c>this</c> is put into a static, and the type never takes it out.</summary>
internal static class StaticStoreRule
{
    private static readonly string[] Removers = ["Remove", "TryRemove", "TryTake", "Clear"];

    /// <summary>Most stores are into the type's own fields, or those of an object that is being made.</summary>
    public static bool IsSite(CallbackStore store) => Holder(store).Bare() is not IInstanceReferenceOperation;

    public static Diagnostic? Judge(IOperation site, TypeBody body)
    {
        if (CallbackStore.Of(site) is not { } store || store.Place.Symbol() is not { } place)
            return null;

        var isHeld = Suppliers.Foreign(Holder(store), body) == Giver.Static
            && Callbacks.HoldsThis(store.Callback, body);
        return isHeld && !body.Uses(place).Any(use => Undoes(use, body))
            ? ProductRules.StoredInStatic.At(site, store.Place.Text(), body.Type.Name)
            : null;
    }

    private static IOperation Holder(CallbackStore store) =>
        store is { IsItem: false, Place: IMemberReferenceOperation { Instance: { } owner } } ? owner : store.Place;

    private static bool Undoes(IOperation use, TypeBody body) => use.Parent switch
    {
        IAssignmentOperation store when store.Target == use =>
            store is ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Subtract }
            || (!Callbacks.HoldsThis(store.Value, body) && body.MemberOf(use).Name != ".cctor"),
        _ => use.IsWritten() || use.Access()?.Symbol()?.StartsWithAny(Removers) == true,
    };
}
