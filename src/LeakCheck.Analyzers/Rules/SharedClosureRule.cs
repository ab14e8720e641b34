using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>A stored lambda shares its closure with a passing one, and so keeps what only that one needs.</summary>
internal static class SharedClosureRule
{
    public static bool IsSite(CallbackStore store) =>
        Callbacks.Target(store.Callback) is IAnonymousFunctionOperation lambda
        && ClosureLayout.Extras(lambda).Count > 0;

    public static Diagnostic? Judge(IOperation site, TypeBody body)
    {
        if (Stored(site) is not { } store || Callbacks.Target(store.Callback) is not IAnonymousFunctionOperation lambda)
            return null;

        var holder = store.IsItem ? store.Place : (store.Place as IMemberReferenceOperation)?.Instance;
        var isForeign = holder is null || Suppliers.Foreign(holder, body) is not null;
        var isOwn = holder.IsThis() || (holder is IMemberReferenceOperation member && member.Instance.IsThis());
        if (!isForeign && !isOwn)
            return null;

        var keepsThis = !isForeign || Captures.IncludeThis(lambda);
        var extras = ClosureLayout.Extras(lambda)
            .FindAll(extra => !IsStored(extra.Sibling) && !(keepsThis && IsPartOfThis(extra.Variable, body)));
        if (extras.Count == 0)
            return null;

        var names = string.Join(" and ", extras.Select(extra => $"'{Captures.NameOf(extra.Variable)}'"));
        var line = extras[0].Sibling.Syntax.GetLocation().GetMappedLineSpan().StartLinePosition.Line + 1;
        return ProductRules.SharedClosure.At(lambda, store.Place.Text(), names, line);
    }

    private static CallbackStore? Stored(IOperation site) => EventChange.Of(site) is { Adds: true } add
        ? new CallbackStore(add.Event, add.Handler, IsItem: false)
        : CallbackStore.Of(site);

    private static bool IsStored(IOperation function) => function is IAnonymousFunctionOperation
        && function.Outermost().Parent is { } user
        && Stored(user is IArgumentOperation { Parent: { } call } ? call : user) is not null;

    private static bool IsPartOfThis(ISymbol variable, TypeBody body) => variable is ITypeSymbol
        || body.Reads(variable).Any(use => use.Destination() is IFieldSymbol or IPropertySymbol);
}
