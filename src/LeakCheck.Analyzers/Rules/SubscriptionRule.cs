using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>A call takes a callback that holds <c>this</c>, and the result that would end that is dropped.</summary>
internal static class SubscriptionRule
{
    /// <summary>Operators after which a subscription ends by itself.</summary>
    private static readonly string[] Endings = ["Take", "First", "Single", "Timeout", "ElementAt"];

    /// <summary>Scheduled work is left out, since it lets go once it has run.</summary>
    public static bool IsSite(IOperation operation) =>
        operation is IInvocationOperation { Type: { } result, Arguments.IsEmpty: false } call
        && call.TargetMethod.Name is not ("Schedule" or "ScheduleAsync")
        && (result.SpecialType == SpecialType.System_IDisposable || result.Name == "CancellationTokenRegistration")
        && (call.IsDiscarded() || (call.Destination() is ILocalSymbol or IFieldSymbol && !call.IsInUsing()));

    public static Diagnostic? Judge(IOperation site, TypeBody body, Lifetimes lifetimes)
    {
        if (!IsSite(site) || site is not IInvocationOperation call || !IsDropped(call, body) || !HoldsThis(call, body))
            return null;

        if (SourceOf(call) is not { } source || Suppliers.Foreign(source, body) is not { } origin)
            return null;

        // A method's token is usually that of one operation.
        var isBrief = origin == Giver.PassedIn && source.Type?.Name == "CancellationToken";
        var chain = Chain(source, body).ToList();
        if (isBrief || chain.Any(EndsByItself) || Lifetimes.AreTied(chain.Last(), body))
            return null;

        // A method that is handed a registry of some library's own is usually there to sign up for good.
        var isInvited = origin == Giver.PassedIn && !source.Type.IsObservable() && !source.Type.IsIn("Microsoft");
        var isNearby = isInvited || IsGivenToken(source, body)
            || (origin != Giver.Static && lifetimes.MayEndTogether(chain.Last(), body));
        var rule = isNearby ? ProductRules.NearbySubscription : ProductRules.DroppedSubscription;
        return rule.At(call, chain.Last().Text(), body.Type.Name, call.TargetMethod.Name);
    }

    /// <summary>A constructor that takes a token often makes the object for that one operation.</summary>
    private static bool IsGivenToken(IOperation source, TypeBody body) => Suppliers.Of(source, body)
        .Any(supply => supply.Start is IParameterSymbol { Type.Name: "CancellationToken" });

    private static bool IsDropped(IInvocationOperation call, TypeBody body) => call.Destination() switch
    {
        ILocalSymbol local => !call.IsInUsing() && !body.Reads(local).Any(),
        IFieldSymbol { DeclaredAccessibility: Accessibility.Private } field => !body.Reads(field).Any(),
        _ => call.IsDiscarded(),
    };

    private static bool HoldsThis(IInvocationOperation call, TypeBody body)
    {
        var values = call.Arguments.Select(it => it.Value).Where(value => value != call.Receiver()).ToList();
        var takesListener = values.Any(value => value.Type is { TypeKind: TypeKind.Delegate } or { Name: "IObserver" });
        return takesListener && values.Any(value => value.IsThis() || Callbacks.HoldsThis(value, body));
    }

    /// <summary>What is subscribed to. <c>ChangeToken.OnChange</c> is given a function that leads to it.</summary>
    private static IOperation? SourceOf(IInvocationOperation call)
    {
        if (call.Receiver() is { } receiver)
            return receiver;

        return call.TargetMethod.ContainingType.Name != "ChangeToken" ? null : Producer(call.Arguments[0].Value);
    }

    private static IOperation? Producer(IOperation function) => Callbacks.Target(function) switch
    {
        IMethodReferenceOperation method => method.Instance,
        IAnonymousFunctionOperation lambda => lambda.Body.Operations.OfType<IReturnOperation>()
            .Select(result => (result.ReturnedValue?.Bare() as IInvocationOperation)?.Receiver())
            .FirstOrDefault(),
        _ => null,
    };

    /// <summary>The operators from the subscription back to its source, which comes last.</summary>
    private static IEnumerable<IOperation> Chain(IOperation source, TypeBody body)
    {
        const int MostOperators = 50;
        var link = source;
        for (var count = 0; link is not null && count < MostOperators; count++)
        {
            var call = body.Follow(link) as IInvocationOperation;
            yield return call ?? link;
            link = call?.Receiver();
        }
    }

    private static bool EndsByItself(IOperation link) =>
        link is IInvocationOperation call && call.TargetMethod.StartsWithAny(Endings);
}
