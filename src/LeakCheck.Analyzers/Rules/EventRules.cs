using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>Pairs each <c>+=</c> of a type with its <c>-=</c>. One fault gets one warning.</summary>
internal sealed class EventRules
{
    private readonly TypeBody body;
    private readonly IReadOnlyList<IOperation> sites;
    private readonly Lifetimes lifetimes;
    private readonly List<EventChange> adds;
    private readonly List<EventChange> removals;
    private readonly List<EventChange> unremoved;

    public EventRules(TypeBody body, IReadOnlyList<IOperation> sites, Lifetimes lifetimes)
    {
        this.body = body;
        this.sites = sites;
        this.lifetimes = lifetimes;
        var changes = body.All.Select(EventChange.Of).OfType<EventChange>().ToList();
        adds = changes.FindAll(change => change.Adds);
        removals = changes.FindAll(change => !change.Adds);
        unremoved = adds.FindAll(add => IsSite(add) && !removals.Any(removal => removal.Matches(add, body)));
    }

    public IEnumerable<Diagnostic?> BrokenUndos() =>
        removals.Where(IsSite).Select(JudgeRemoval).Concat(unremoved.Select(JudgeCleanup));

    public IEnumerable<Diagnostic?> MissingUndos() =>
        from add in adds
        where IsSite(add) && Callbacks.HoldsThis(add.Handler, body) && !IsWeak(add.Event.Member)
        select ReplacedPublisherRule.Judge(add, removals, body) ?? JudgeAdd(add);

    /// <summary>A weak event shows it in its accessor or its type's fields. WPF's is known by name.</summary>
    private static bool IsWeak(ISymbol member) => member.Name == "RequerySuggested"
        || (member is IEventSymbol { AddMethod: { IsImplicitlyDeclared: false } add }
            && member.ContainingType.GetMembers().Select(other => other.ValueType()?.ToDisplayString())
                .Concat(add.DeclaringSyntaxReferences.Select(source => source.GetSyntax().ToString()))
                .Any(text => text?.Contains("Weak") == true));

    private bool IsSite(EventChange change) => sites.Contains(change.Operation);

    private Diagnostic? JudgeAdd(EventChange add)
    {
        if (!unremoved.Contains(add) || HasBrokenUndo(add) || IsRemovedInNestedType(add))
            return null;

        var origin = add.Publisher is null ? Giver.Static : Suppliers.Foreign(add.Publisher, body);
        if (origin is null || (add.Publisher is not null && Lifetimes.AreTied(add.Publisher, body)) || IsCleared(add))
            return null;

        var rule = origin == Giver.Static ? RuleForStatic(add) : RuleForGiven(add.Publisher!);
        return rule.At(add.Operation, add.Text, body.Type.Name);
    }

    /// <summary>A static outlives every object, unless the object is meant to stay too.</summary>
    private DiagnosticDescriptor RuleForStatic(EventChange add)
    {
        var reportsCrashes = add.Name is "UnhandledException" or "UnobservedTaskException";
        var mayStay = lifetimes.MayStay(body.Type);
        return reportsCrashes || mayStay ? ProductRules.NearbyPublisher : ProductRules.StaticPublisher;
    }

    private DiagnosticDescriptor RuleForGiven(IOperation publisher) =>
        lifetimes.Ends(body.Type) && !lifetimes.MayEndTogether(publisher, body)
            ? ProductRules.GivenPublisher
            : ProductRules.NearbyPublisher;

    private bool IsRemovedInNestedType(EventChange add) => body.Type.GetTypeMembers()
        .SelectMany(nested => nested.DeclaringSyntaxReferences)
        .SelectMany(declaration => declaration.GetSyntax().DescendantTokens())
        .Any(token => token.Text == "-=" && token.GetPreviousToken().ValueText == add.Name);

    private bool IsCleared(EventChange add) => body.Uses(add.Event.Member)
        .Any(use => use.Parent is ISimpleAssignmentOperation assignment && assignment.Value.IsNull());

    private bool HasBrokenUndo(EventChange add) =>
        removals.Any(removal => MeantFor(removal) == add)
        || unremoved.Any(other => RepeatedBy(other) is not null && (other == add || other.Matches(add, body)));

    private Diagnostic? JudgeRemoval(EventChange removal)
    {
        var meant = MeantFor(removal);
        Location[] related = meant is null ? [] : [meant.Operation.Syntax.GetLocation()];
        var place = removal.Operation.Syntax.GetLocation();
        if (IsNewLambda(removal))
            return Diagnostic.Create(ProductRules.RemovesNewLambda, place, related, removal.Text);

        if (meant is null)
            return null;

        var added = Callbacks.Target(meant.Handler);
        var holder = added is IAnonymousFunctionOperation ? "a lambda" : $"'{added.Text()}'";
        object[] words = [removal.Text, body.Type.Name, Callbacks.Target(removal.Handler).Text(), holder];
        return Diagnostic.Create(ProductRules.RemovesAnotherHandler, place, related, words);
    }

    private bool IsNewLambda(EventChange removal) => Callbacks.Target(removal.Handler) switch
    {
        IAnonymousFunctionOperation => true,
        ILocalReferenceOperation local => body.Reads(local.Local).Count() == 1
            && Callbacks.Target(body.Follow(local)) is IAnonymousFunctionOperation,
        _ => false,
    };

    /// <summary>The <c>+=</c> that a <c>-=</c> fails to undo. Several are paired in the order of the source.</summary>
    private EventChange? MeantFor(EventChange removal)
    {
        if (!RemovesNothing(removal))
            return null;

        var rank = removals.TakeWhile(other => other != removal)
            .Count(other => other.MayShareEventWith(removal, body) && RemovesNothing(other));
        return unremoved
            .Where(add => add.MayShareEventWith(removal, body))
            .Where(add => IsNewLambda(removal) || (Callbacks.HoldsThis(add.Handler, body) && !IsOwned(add)))
            .ElementAtOrDefault(rank);
    }

    private bool IsOwned(EventChange add) =>
        add.Publisher is not null && Suppliers.Foreign(add.Publisher, body) is null;

    private bool RemovesNothing(EventChange removal) => !adds.Any(add => add.Matches(removal, body));

    private Diagnostic? JudgeCleanup(EventChange add)
    {
        object[] words = [add.Text, body.Type.Name, body.MemberOf(add.Operation).PlainName()];
        return RepeatedBy(add) is null ? null : ProductRules.AddsInCleanup.At(add.Operation, words);
    }

    /// <summary>For a <c>+=</c> in a method that cleans up, the <c>+=</c> elsewhere that it should undo.</summary>
    private EventChange? RepeatedBy(EventChange add) => IsInCleanup(add) && Callbacks.HoldsThis(add.Handler, body)
        ? adds.Find(other => !IsInCleanup(other) && other.Matches(add, body))
        : null;

    private bool IsInCleanup(EventChange change) => Lifetimes.IsCleanup(body.MemberOf(change.Operation));
}
