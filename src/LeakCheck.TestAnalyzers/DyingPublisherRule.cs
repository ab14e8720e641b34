namespace LeakCheck.TestAnalyzers;

/// <summary>
/// The test makes the subject and gives it a publisher that is garbage by the time of the check. The rule is quiet as
/// soon as the subject meets any object that does live on, since the check can then fail.
/// </summary>
internal sealed class DyingPublisherRule(WrittenCheck check, TypeBody body)
{
    private static readonly string[] Teardowns = ["TearDown", "TestCleanup", "After"];
    private static readonly string[] Fakers = ["Spy.Fake", "Substitute.For", "Mock.Of", "A.Fake"];

    private readonly HashSet<ISymbol> followed = new(SymbolEqualityComparer.Default);
    private readonly List<IOperation> inputs = [];
    private bool isHandedOn;

    private string Advice => check.Moment switch
    {
        CheckMoment.AtTheCall => "Keep the publisher in a variable",
        CheckMoment.AfterTheScenario => "Create the publisher outside the scenario",
        _ => "Keep the publisher in a field that teardown leaves alone",
    };

    public Diagnostic? Judge(IOperation subject)
    {
        if (check.Moment == CheckMoment.AgainstAHolder || body.Follow(subject) is not IObjectCreationOperation creation)
            return null;

        inputs.AddRange(creation.Arguments.Select(argument => argument.Value));
        var settings = creation.Initializer?.Initializers.OfType<IAssignmentOperation>() ?? [];
        inputs.AddRange(settings.Select(setting => setting.Value));
        FollowSubject(creation);

        var objects = inputs.Where(input => !input.IsNull() && CanHold(input.Type)).ToList();
        if (isHandedOn || !objects.All(Dies) || objects.Find(IsPublisher) is not { } publisher)
            return null;

        return CheckRules.DyingPublisher.At(publisher, publisher.Text(), creation.Type!.ShortName(), Advice);
    }

    private static bool CanHold(ITypeSymbol? type) => type.IsObject() || type?.Name == "CancellationToken";

    private static bool IsPublisher(IOperation value) => value.Type.IsObservable()
        || value.Type.WithSupertypes().Any(type => type.GetMembers().Any(it => it is IEventSymbol { IsStatic: false }));

    private static bool IsTrack(IOperation? operation) =>
        operation is IInvocationOperation { TargetMethod.Name: "Track" } call && WrittenCheck.IsOurs(call.TargetMethod);

    /// <summary>Notes everything that the subject is given, and whether it is given to anything.</summary>
    private void FollowSubject(IOperation value)
    {
        var user = value.Outermost().Parent;
        if (value.Access() is { } access)
            FollowAccess(access, value.Type);
        else if (value.Destination() is { } home)
            FollowVariable(home);
        else if (user is IArgumentOperation { Parent: { } call } && IsTrack(call))
            FollowSubject(call);
        else if (!value.IsDiscarded() && !value.IsOnlyTested() && user is not IUsingOperation)
            isHandedOn |= !check.Subjects.Contains(value.Outermost());
    }

    private void FollowAccess(IOperation access, ITypeSymbol? subjectType)
    {
        if (access is IInvocationOperation call)
            inputs.AddRange(call.Arguments.Select(argument => argument.Value));

        if (access.IsWritten() && access.Parent is IAssignmentOperation assignment)
            inputs.Add(assignment.Value);
        else if (access.Type.Is(subjectType))
            FollowSubject(access);
        else if (access is IMethodReferenceOperation)
            isHandedOn = true;
        else if (access.Type.IsObject() && !access.Type.IsTask())
            isHandedOn |= !access.IsDiscarded() && access is not IEventReferenceOperation;
    }

    private void FollowVariable(ISymbol home)
    {
        isHandedOn |= home is not ILocalSymbol && !home.IsMarked("MustBeCollected");
        var isNew = followed.Add(home);
        foreach (var use in body.Reads(home).Where(_ => isNew))
        {
            // A lambda that uses the subject takes it wherever the lambda goes.
            var function = use.Function();
            isHandedOn |= home is ILocalSymbol && function != check.Site.Function() && function != check.Scenario;
            FollowSubject(use);
        }
    }

    private bool Dies(IOperation input) => input.Bare() switch
    {
        IPropertyReferenceOperation { Property: { Name: "Object", ContainingType.Name: "Mock" }, Instance: { } mock } =>
            Dies(mock),
        ILocalReferenceOperation local => EndsBeforeTheCheck(local.Local) && IsPrivateToTheTest(local.Local),
        IMemberReferenceOperation member when member.Instance.IsThis() =>
            check.Moment == CheckMoment.AfterTheTest && IsCleared(member.Member) && IsPrivateToTheTest(member.Member),
        var value => IsNew(value),
    };

    /// <summary>A new object that was given nothing, so that nothing else can have taken hold of it.</summary>
    private static bool IsNew(IOperation value) => value.Bare() switch
    {
        IObjectCreationOperation creation => creation.Arguments
            .All(argument => !CanHold(argument.Value.Type) || argument.Value.IsNull() || IsNew(argument.Value)),
        IInvocationOperation { TargetMethod: var method } =>
            Fakers.Contains($"{method.ContainingType.Name}.{method.Name}"),
        _ => false,
    };

    private bool EndsBeforeTheCheck(ILocalSymbol local) => check.Moment switch
    {
        CheckMoment.AfterTheScenario => body.Values(local).All(value => value.Ancestors().Contains(check.Scenario))
            && local.ContainingSymbol.Is((check.Scenario as IAnonymousFunctionOperation)?.Symbol),
        var moment => moment == CheckMoment.AfterTheTest,
    };

    private bool IsCleared(ISymbol member) => body.Uses(member).Any(use =>
        use.Parent is ISimpleAssignmentOperation store && store.Target == use && store.Value.IsNull()
        && (body.MemberOf(use).IsMarked(Teardowns) || body.MemberOf(use).Name is "Dispose" or "DisposeAsync"));

    /// <summary>Whether the test made the object, and hands it to nothing but new objects and the subject.</summary>
    private bool IsPrivateToTheTest(ISymbol variable) => body.Values(variable).Any() && body.Values(variable).All(IsNew)
        && body.Reads(variable)
            .Where(use => variable is ILocalSymbol || use.Root() == check.Site.Root() || !IsConstructorArgument(use))
            .All(use => use.Access() is not null || use.IsOnlyTested() || inputs.Contains(use.Outermost()));

    private static bool IsConstructorArgument(IOperation use) =>
        use.Outermost().Parent is IArgumentOperation { Parent: IObjectCreationOperation };
}
