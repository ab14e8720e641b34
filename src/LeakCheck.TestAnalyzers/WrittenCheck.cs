namespace LeakCheck.TestAnalyzers;

/// <summary>When a check is made, which decides what is still alive then.</summary>
internal enum CheckMoment
{
    AtTheCall,
    AfterTheScenario,
    AfterTheTest,

    /// <summary>The check is about one holder, which it names.</summary>
    AgainstAHolder,
}

/// <summary>A call of LeakCheck, or an assignment to a <c>[MustBeCollected]</c> member, and what it checks.</summary>
internal sealed record WrittenCheck(IOperation Site, CheckMoment Moment, IReadOnlyList<IOperation> Subjects)
{
    /// <summary>The lambda of <c>CollectedAfter</c>.</summary>
    public IOperation? Scenario { get; init; }

    public static bool IsOurs(IMethodSymbol method) =>
        method.ContainingType is { Name: "LeakAssert" or "Leaks" or "CallbackProbe" } type
        && type.Namespace() == "LeakCheck";

    public static WrittenCheck? Of(IOperation operation) => operation switch
    {
        IInvocationOperation call when IsOurs(call.TargetMethod) => OfCall(call),
        ISimpleAssignmentOperation { Target: IMemberReferenceOperation target } store
            when target.Member.IsMarked("MustBeCollected") => new(store, CheckMoment.AfterTheTest, [store.Value]),
        _ => null,
    };

    private static WrittenCheck? OfCall(IInvocationOperation call)
    {
        var given = call.Arguments.FirstOrDefault(it => it.Parameter?.Name is "subject" or "scenario")?.Value;
        return given is null ? null : OfCall(call, given);
    }

    private static WrittenCheck? OfCall(IInvocationOperation call, IOperation given) => call.TargetMethod.Name switch
    {
        "Collected" or "CollectedAsync" => new(call, CheckMoment.AtTheCall, [given]),
        "Track" => new(call, CheckMoment.AfterTheTest, [given]),
        "NotRetainedBy" or "DoesNotCapture" => new(call, CheckMoment.AgainstAHolder, [given]),
        "CollectedAfter" or "CollectedAfterAsync"
            when given is IDelegateCreationOperation { Target: IAnonymousFunctionOperation lambda } =>
            new(call, CheckMoment.AfterTheScenario, Results(lambda)) { Scenario = lambda },
        _ => null,
    };

    private static List<IOperation> Results(IAnonymousFunctionOperation lambda) => [.. lambda.Descendants()
        .OfType<IReturnOperation>()
        .Where(result => result.Function() == lambda)
        .Select(result => result.ReturnedValue)
        .OfType<IOperation>()];
}
