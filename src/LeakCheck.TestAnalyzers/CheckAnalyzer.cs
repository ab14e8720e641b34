using Microsoft.CodeAnalysis.Diagnostics;

namespace LeakCheck.TestAnalyzers;

/// <summary>Finds checks that cannot fail.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CheckAnalyzer : DiagnosticAnalyzer
{
    private static readonly ImmutableArray<OperationKind> Kinds =
        ImmutableArray.Create(OperationKind.Invocation, OperationKind.SimpleAssignment);

    private static readonly string[] ExceptionAssertions = ["Throw", "Catch", "That", "Exception", "Invoking"];

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(CheckRules.DyingPublisher, CheckRules.Container, CheckRules.NotAwaited);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze);
        context.RegisterCompilationStartAction(start => new TypeWatch(Kinds, IsSite, Judge).Start(start));
    }

    private static bool IsSite(IOperation operation) =>
        IsAsyncCheck(operation) || WrittenCheck.Of(operation) is not null;

    private static bool IsAsyncCheck(IOperation operation) =>
        operation is IInvocationOperation call && WrittenCheck.IsOurs(call.TargetMethod)
        && call.TargetMethod.OriginalDefinition.ReturnType.IsTask();

    private static IEnumerable<Diagnostic> Judge(TypeBody body, IReadOnlyList<IOperation> sites)
    {
        var checks = sites.Select(WrittenCheck.Of).OfType<WrittenCheck>();
        var vacuous = checks.SelectMany(check => check.Subjects.Select(subject =>
            ContainerRule.Judge(check, subject, body) ?? new DyingPublisherRule(check, body).Judge(subject)));
        var unawaited = sites.Where(site => IsAsyncCheck(site) && IsDropped(site, body) && !IsExpectedToThrow(site))
            .Select(site => CheckRules.NotAwaited.At(site, site.Symbol()!.Name));
        return vacuous.OfType<Diagnostic>().Concat(unawaited).Distinct();
    }

    /// <summary>A lambda that is given to an assertion about exceptions has no use for the task.</summary>
    private static bool IsExpectedToThrow(IOperation call) =>
        call.Function()?.Outermost().Parent is IArgumentOperation { Parent: IInvocationOperation assertion }
        && assertion.TargetMethod.StartsWithAny(ExceptionAssertions);

    private static bool IsDropped(IOperation task, TypeBody body)
    {
        if (task.Access() is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" } configured)
            return IsDropped(configured, body);

        return task.IsDiscarded() || (task.Destination() is ILocalSymbol local && !body.Reads(local).Any());
    }
}
