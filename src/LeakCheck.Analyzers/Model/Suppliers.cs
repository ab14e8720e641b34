namespace LeakCheck.Analyzers.Model;

/// <summary>Where an object comes from, as seen from the type that uses it.</summary>
internal enum Giver
{
    Unknown,
    Owned,
    Static,

    /// <summary>Given to a constructor, an injected property or a service provider.</summary>
    Injected,

    /// <summary>Given to a method or a setter.</summary>
    PassedIn,
}

/// <summary>One place that a value can come from.</summary>
/// <param name="Giver">The sort of place.</param>
/// <param name="Start">The static or parameter at which it starts.</param>
internal sealed record Supply(Giver Giver, ISymbol? Start = null);

/// <summary>Follows a value back through the variables, members and private methods of one type.</summary>
internal sealed class Suppliers
{
    private static readonly Supply[] Unknown = [new(Giver.Unknown)];
    private static readonly Supply[] Owned = [new(Giver.Owned)];
    private static readonly string[] Lookups = ["GetService", "GetRequiredService", "Resolve"];

    private readonly HashSet<ISymbol> visited = new(SymbolEqualityComparer.Default);
    private readonly TypeBody body;

    private Suppliers(TypeBody body) => this.body = body;

    public static List<Supply> Of(IOperation value, TypeBody body) => [.. new Suppliers(body).Trace(value)];

    /// <summary>Where the value comes from if, whichever way it came, the type does not own it.</summary>
    public static Giver? Foreign(IOperation value, TypeBody body)
    {
        var origins = Of(value, body).Select(supply => supply.Giver).ToList();
        return origins.Count == 0 || origins.Min() < Giver.Static ? null : origins.Max();
    }

    /// <summary>Whether two values certainly come from different places.</summary>
    public static bool Differ(IOperation first, IOperation second, TypeBody body)
    {
        var (one, other) = (Of(first, body), Of(second, body));
        return one.Count > 0 && other.Count > 0 && one.All(left => other.All(right => Differ(left, right)));
    }

    private static bool Differ(Supply one, Supply other) =>
        one is { Giver: Giver.Static or Giver.Injected, Start: not null }
        && other is { Giver: Giver.Static or Giver.Injected, Start: not null }
        && one.Start.ContainingSymbol.Is(other.Start.ContainingSymbol)
        && !one.Start.Is(other.Start);

    private IEnumerable<Supply> Trace(IOperation value) => value.Bare() switch
    {
        IThrowOperation => [],
        IInstanceReferenceOperation or IObjectCreationOperation => Owned,
        IConditionalAccessOperation access => Trace(access.WhenNotNull),
        ICoalesceOperation either => Trace(either.Value).Concat(Trace(either.WhenNull)),
        IConditionalOperation { WhenFalse: { } otherwise } either => Trace(either.WhenTrue).Concat(Trace(otherwise)),
        ISimpleAssignmentOperation assignment => Trace(assignment.Value),
        ILocalReferenceOperation local => Once(local.Local, Stored),
        IParameterReferenceOperation parameter => Once(parameter.Parameter, Parameter),
        IMemberReferenceOperation { Member.IsStatic: true } member => [new(Giver.Static, member.Member)],
        IMemberReferenceOperation member when member.Instance.IsThis() => Once(member.Member, Member),
        IMemberReferenceOperation { Instance: { } owner } => Trace(owner),
        IInvocationOperation call => Result(call),
        _ => Unknown,
    };

    private List<Supply> Once<T>(T symbol, Func<T, IEnumerable<Supply>> trace)
        where T : ISymbol
    {
        var isNew = visited.Add(symbol);
        return isNew ? [.. trace(symbol)] : [];
    }

    private IEnumerable<Supply> Stored(ISymbol symbol) =>
        body.Values(symbol).Any() ? body.Values(symbol).SelectMany(Trace) : Unknown;

    private IEnumerable<Supply> Member(ISymbol member)
    {
        if (member.IsMarked("Inject", "Import", "Dependency", "CascadingParameter", "Parameter"))
            return [new(Giver.Injected, member)];

        if (body.Values(member).Any())
            return Stored(member);

        if (member.ContainingType.Is(body.Type))
        {
            var isGiven = member is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public };
            return isGiven ? [new(Giver.Injected, member)] : Unknown;
        }

        // An inherited member is taken to keep the argument of its type that a constructor passes on.
        return body.All.OfType<IConstructorBodyOperation>()
            .SelectMany(constructor => constructor.Initializer?.Descendants() ?? [])
            .OfType<IArgumentOperation>()
            .Where(argument => argument.Parameter?.Type.Is(member.ValueType()) == true)
            .SelectMany(argument => Trace(argument.Value))
            .DefaultIfEmpty(Unknown[0]);
    }

    private IEnumerable<Supply> Parameter(IParameterSymbol parameter)
    {
        var given = parameter.ContainingSymbol switch
        {
            IMethodSymbol { MethodKind: MethodKind.AnonymousFunction } => Unknown,
            IMethodSymbol { MethodKind: MethodKind.Constructor } => [new(Giver.Injected, parameter)],
            IMethodSymbol method when IsCallback(method) => Unknown,
            IMethodSymbol method when IsCalledOnlyHere(method) => Arguments(parameter, method),
            _ => [new(Giver.PassedIn, parameter)],
        };
        return given.Concat(body.Values(parameter).SelectMany(Trace));
    }

    /// <summary>What an event or a framework hands to a method is as likely to be the type's own.</summary>
    private bool IsCallback(IMethodSymbol method) =>
        body.Uses(method).Any(use => use is IMethodReferenceOperation)
        || (method.IsOverride && method.Name.StartsWith("On", StringComparison.Ordinal))
        || method.Parameters.Any(parameter => parameter.Type.Name.EndsWith("EventArgs", StringComparison.Ordinal));

    private static bool IsCalledOnlyHere(IMethodSymbol method) =>
        method.DeclaredAccessibility == Accessibility.Private && method.ExplicitInterfaceImplementations.IsEmpty;

    private IEnumerable<Supply> Arguments(IParameterSymbol parameter, IMethodSymbol method)
    {
        var arguments = body.Uses(method).OfType<IInvocationOperation>()
            .SelectMany(call => call.Arguments.Where(argument => argument.Parameter?.Ordinal == parameter.Ordinal))
            .Select(argument => argument.Value);
        var assigned = body.Uses(method.AssociatedSymbol ?? method)
            .Where(use => use.IsWritten())
            .Select(use => (use.Parent as IAssignmentOperation)?.Value ?? use);
        return arguments.Concat(assigned).Where(value => !value.IsNull()).SelectMany(Trace);
    }

    private IEnumerable<Supply> Result(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (call.Receiver() is not { } receiver)
        {
            var isClock = method is { Name: "Interval", ContainingType.Name: "Observable" };
            return isClock ? [new(Giver.Static)] : Unknown;
        }

        // An operator's result subscribes to its source.
        if (call.Type.IsObservable() || method.Name == "GetReloadToken")
            return Trace(receiver);

        var isLookup = Lookups.Contains(method.Name) && method.IsGenericMethod;
        return isLookup && Trace(receiver).All(it => it.Giver >= Giver.Static) ? [new(Giver.Injected)] : Unknown;
    }
}
