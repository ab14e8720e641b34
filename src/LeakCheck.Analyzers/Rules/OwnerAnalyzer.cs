using LeakCheck.Analyzers.Model;
using Microsoft.CodeAnalysis.Diagnostics;

namespace LeakCheck.Analyzers.Rules;

/// <summary>Finds events, statics, subscriptions and timers that keep <c>this</c> alive.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class OwnerAnalyzer : DiagnosticAnalyzer
{
    private static readonly ImmutableArray<OperationKind> Kinds = ImmutableArray.Create(
        OperationKind.EventAssignment,
        OperationKind.CompoundAssignment,
        OperationKind.SimpleAssignment,
        OperationKind.CoalesceAssignment,
        OperationKind.Invocation,
        OperationKind.ObjectCreation);

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        ProductRules.StaticPublisher,
        ProductRules.GivenPublisher,
        ProductRules.StoredInStatic,
        ProductRules.NearbyPublisher,
        ProductRules.RemovesNewLambda,
        ProductRules.RemovesAnotherHandler,
        ProductRules.AddsInCleanup,
        ProductRules.ReplacedPublisher,
        ProductRules.DroppedSubscription,
        ProductRules.RunningTimer,
        ProductRules.NearbySubscription,
        ProductRules.SharedClosure);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(start =>
        {
            var lifetimes = new Lifetimes(start.Compilation);
            new TypeWatch(Kinds, IsSite, (body, sites) => Judge(body, sites, lifetimes)).Start(start);
        });
    }

    private static bool IsSite(IOperation operation) =>
        (CallbackStore.Of(operation) is { } store && IsSite(store))
        || EventChange.Of(operation) is not null
        || SubscriptionRule.IsSite(operation)
        || TimerRule.IsSite(operation);

    private static bool IsSite(CallbackStore store) => StaticStoreRule.IsSite(store) || SharedClosureRule.IsSite(store);

    private static IEnumerable<Diagnostic> Judge(TypeBody body, IReadOnlyList<IOperation> sites, Lifetimes lifetimes)
    {
        var events = new EventRules(body, sites, lifetimes);
        var mistakes = events.BrokenUndos().Concat(sites.Select(site => SharedClosureRule.Judge(site, body)));
        var holders = sites.Select(site => StaticStoreRule.Judge(site, body)
            ?? SubscriptionRule.Judge(site, body, lifetimes)
            ?? TimerRule.Judge(site, body));
        var leaks = events.MissingUndos().Concat(holders)
            .Where(it => it is not null && !lifetimes.IsPermanent(body.Type));
        return mistakes.Concat(leaks).OfType<Diagnostic>();
    }
}
