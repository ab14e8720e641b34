using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>A setter, or a method named like one, subscribes to a new publisher and stays with the old one.</summary>
internal static class ReplacedPublisherRule
{
    private static readonly string[] Verbs = ["Set", "Bind", "Rebind", "Replace", "Switch", "Change", "Update", "Use"];

    public static Diagnostic? Judge(EventChange add, IReadOnlyList<EventChange> removals, TypeBody body)
    {
        if (add.Publisher is null || body.MemberOf(add.Operation) is not IMethodSymbol method || !Replaces(method))
            return null;

        var store = add.Operation.Root().Descendants().OfType<ISimpleAssignmentOperation>()
            .FirstOrDefault(assignment => Stores(assignment, add.Publisher.Bare().Symbol()));
        if (store is null || Suppliers.Foreign(store.Value, body) is null || IsGuarded(store))
            return null;

        var undos = removals.Where(removal => removal.Name == add.Name).ToList();
        var isLambda = Callbacks.Target(add.Handler) is IAnonymousFunctionOperation;
        var endsTogether = Lifetimes.IsElement(add.Publisher) || Lifetimes.AreTied(add.Publisher, body);
        if (isLambda || endsTogether || undos.Any(undo => Precedes(undo, store, body)))
            return null;

        Location[] related = [add.Operation.Syntax.GetLocation()];
        object[] words = [store.Target.Text(), body.Type.Name, add.Name];
        return Diagnostic.Create(ProductRules.ReplacedPublisher, store.Syntax.GetLocation(), related, words);
    }

    private static bool Replaces(IMethodSymbol method) => method.MethodKind == MethodKind.PropertySet
        ? !method.IsInitOnly
        : Verbs.Any(verb => method.Name.StartsWith(verb, StringComparison.Ordinal)
            && !method.Name.Skip(verb.Length).Take(1).Any(char.IsLower)) && method.Name != "SetUp";

    private static bool Stores(ISimpleAssignmentOperation assignment, ISymbol? publisher) =>
        assignment.Target is IMemberReferenceOperation target && target.Instance.IsThis() && !assignment.Value.IsNull()
        && publisher is not null
        && (publisher.Is(target.Symbol()) || publisher.Is(assignment.Value.Bare().Symbol()));

    /// <summary>A test of the old value against null shows that the method is meant to run once.</summary>
    private static bool IsGuarded(ISimpleAssignmentOperation store) => store.Root().Descendants().Any(use =>
        use.Syntax.SpanStart < store.Syntax.SpanStart && use.Symbol().Is(store.Target.Symbol()) && IsNullTest(use));

    private static bool IsNullTest(IOperation use) => use.Outermost().Parent switch
    {
        IBinaryOperation test => test.LeftOperand.IsNull() || test.RightOperand.IsNull(),
        var other => other is IIsPatternOperation,
    };

    /// <summary>Whether the <c>-=</c> runs while the old publisher is still at hand.</summary>
    private static bool Precedes(EventChange undo, ISimpleAssignmentOperation store, TypeBody body)
    {
        var (remover, replacer) = (body.MemberOf(undo.Operation), body.MemberOf(store));
        if (remover.Is(replacer))
        {
            var leavesTheNewOne = undo.Operation.Syntax.SpanStart > store.Syntax.SpanStart
                && undo.Publisher?.Bare().Symbol().Is(store.Target.Symbol()) == true;
            return !leavesTheNewOne;
        }

        var callers = body.Uses(replacer).Select(body.MemberOf).ToList();
        return Reaches(replacer, remover, body) || (replacer.DeclaredAccessibility == Accessibility.Private
            && callers.All(caller => caller.Name == ".ctor" || Reaches(caller, remover, body)));
    }

    private static bool Reaches(ISymbol caller, ISymbol callee, TypeBody body)
    {
        var reaching = new List<ISymbol> { callee };
        for (var index = 0; index < reaching.Count; index++)
        {
            var callers = body.Uses(reaching[index]).OfType<IInvocationOperation>().Select(body.MemberOf);
            reaching.AddRange([.. callers.Except(reaching, SymbolEqualityComparer.Default)]);
        }

        return reaching.Any(caller.Is);
    }
}
