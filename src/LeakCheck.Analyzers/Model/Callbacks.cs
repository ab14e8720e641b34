namespace LeakCheck.Analyzers.Model;

/// <summary>Which lambdas and methods a delegate value can be.</summary>
internal static class Callbacks
{
    /// <summary>The value without casts and without <c>new EventHandler(...)</c>.</summary>
    public static IOperation Target(IOperation value) =>
        value.Bare() is IDelegateCreationOperation creation ? Target(creation.Target) : value.Bare();

    /// <summary>Follows variables and members to what is put into them. What cannot be followed stays.</summary>
    public static List<IOperation> Targets(IOperation value, TypeBody body)
    {
        var reached = new List<IOperation> { Target(value) };
        var ends = new List<IOperation>();
        for (var index = 0; index < reached.Count; index++)
        {
            var current = reached[index];
            var stored = current.Symbol() is { } symbol and not IMethodSymbol ? body.Values(symbol).ToList() : [];
            if (stored.Count == 0)
                ends.Add(current);
            reached.AddRange([.. stored.Select(Target).Except(reached)]);
        }

        return ends;
    }

    public static bool HoldsThis(IOperation value, TypeBody body) =>
        value.Type is null or { TypeKind: TypeKind.Delegate } or { SpecialType: SpecialType.System_Delegate }
        && Targets(value, body).Any(TargetHoldsThis);

    /// <summary>Whether two values can be equal delegates. What cannot be followed can equal anything.</summary>
    public static bool MayBeEqual(IOperation first, IOperation second, TypeBody body) =>
        Target(first) is not IAnonymousFunctionOperation && Target(second) is not IAnonymousFunctionOperation
        && Targets(first, body).Any(one => Targets(second, body).Any(other => TargetsMayBeEqual(one, other)));

    public static bool TargetHoldsThis(IOperation target) => Captures.FunctionOf(target) is { } function
        ? Captures.IncludeThis(function)
        : target is IMethodReferenceOperation method && method.Instance.IsThis();

    private static bool TargetsMayBeEqual(IOperation one, IOperation other) => (one, other) switch
    {
        (IMethodReferenceOperation, IMethodReferenceOperation) => one.Symbol().Is(other.Symbol()),
        _ => one == other || !IsKnown(one) || !IsKnown(other),
    };

    private static bool IsKnown(IOperation target) =>
        target is IAnonymousFunctionOperation or IMethodReferenceOperation;
}
