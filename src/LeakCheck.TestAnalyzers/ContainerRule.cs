using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.TestAnalyzers;

/// <summary>
/// The subject is a task with a result, or a collection that the test filled, and the test gave it to nobody who could
/// keep it.
/// </summary>
internal static class ContainerRule
{
    public static Diagnostic? Judge(WrittenCheck check, IOperation subject, TypeBody body)
    {
        var value = subject.Bare();
        if (IsMeant(check, subject) || value.Type is not { } type || IsHandedOn(value, subject, body))
            return null;

        // The task that an async scenario returns is awaited by the check.
        var isAwaited = check.Scenario is IAnonymousFunctionOperation { Symbol.IsAsync: false }
            && check.Site.Symbol()?.Name == "CollectedAfterAsync";
        if (type.IsTask() && !isAwaited && ArgumentsOf(type).Any(SymbolFacts.IsObject))
            return CheckRules.Container.At(value, "task", "its result", "Check what await gives");

        if (!IsPlainCollection(type) || !ArgumentsOf(type).Any(SymbolFacts.IsObject) || !IsFilledByTest(value, body))
            return null;

        var advice = check.Moment == CheckMoment.AtTheCall ? "Use AllCollected" : "Check each item";
        return CheckRules.Container.At(value, "collection", "its items", advice);
    }

    /// <summary>A cast or a type argument says that the author has thought about what is checked.</summary>
    private static bool IsMeant(WrittenCheck check, IOperation subject) =>
        subject.DescendantsAndSelf().TakeWhile(part => part is IConversionOperation).Any(IsCast)
        || check.Site.Syntax is InvocationExpressionSyntax
        {
            Expression: GenericNameSyntax or MemberAccessExpressionSyntax { Name: GenericNameSyntax },
        };

    private static bool IsCast(IOperation conversion) => conversion.Syntax is CastExpressionSyntax;

    private static ImmutableArray<ITypeSymbol> ArgumentsOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => ImmutableArray.Create(array.ElementType),
        INamedTypeSymbol named => named.TypeArguments,
        _ => ImmutableArray<ITypeSymbol>.Empty,
    };

    private static bool IsPlainCollection(ITypeSymbol type) =>
        type is IArrayTypeSymbol || type.IsIn("System.Collections");

    private static bool IsHandedOn(IOperation value, IOperation subject, TypeBody body) => value.Symbol() switch
    {
        ILocalSymbol local => body.Reads(local).Any(use => use.Outermost() != subject.Outermost() && !IsLookedAt(use)),
        IMethodSymbol or null => false,
        _ => true,
    };

    private static bool IsLookedAt(IOperation use) => use.Access() is not null || use.Outermost().Parent switch
    {
        IArgumentOperation { Parent: IInvocationOperation call } => call.TargetMethod.IsIn("System.Linq"),
        var user => user is IAwaitOperation or IForEachLoopOperation or IArrayElementReferenceOperation,
    };

    private static bool IsFilledByTest(IOperation value, TypeBody body)
    {
        var made = body.Follow(value);
        var isFilledLater = value is ILocalReferenceOperation local && body.Reads(local.Local).Any(Fills);
        return made switch
        {
            { Syntax: CollectionExpressionSyntax items } => items.Elements.Count > 0 || isFilledLater,
            IArrayCreationOperation array => array.Initializer?.ElementValues.Length > 0 || isFilledLater,
            IObjectCreationOperation creation => creation.Initializer?.Initializers.Length > 0 || isFilledLater,
            IInvocationOperation call => call.TargetMethod.IsIn("System.Linq"),
            _ => false,
        };
    }

    private static bool Fills(IOperation use) =>
        use.Access()?.Symbol()?.Name is "Add" or "AddRange" or "Enqueue" or "Push" || use.Parent?.IsWritten() == true;
}
