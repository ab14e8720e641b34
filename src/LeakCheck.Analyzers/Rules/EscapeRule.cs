using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>
/// Follows a <c>[DoesNotEscape]</c> delegate. It may be called, tested, copied to a local, and passed to a parameter
/// that makes the same promise. Every other use counts as an escape.
/// </summary>
internal sealed class EscapeRule
{
    private static readonly string[] EagerTypes =
        ["List", "Array", "Parallel", "ImmutableList", "ArgumentNullException"];

    private readonly HashSet<ISymbol> followed = new(SymbolEqualityComparer.Default);
    private readonly IParameterSymbol parameter;

    private EscapeRule(IParameterSymbol parameter) => this.parameter = parameter;

    public static bool IsPromised(IParameterSymbol parameter) =>
        parameter.Type is { TypeKind: TypeKind.Delegate } or { SpecialType: SpecialType.System_Delegate }
        && (IsMarked(parameter) || (parameter.ContainingSymbol is IMethodSymbol method
            && Inherited(method).Any(other => IsMarked(other.Parameters[parameter.Ordinal]))));

    /// <summary>Words for what may hold the delegate because of this use, or null if nothing does.</summary>
    public static string? HolderOf(IParameterReferenceOperation use) => new EscapeRule(use.Parameter).Reference(use);

    private static bool IsMarked(IParameterSymbol parameter) => parameter.OriginalDefinition.GetAttributes()
        .Any(attribute => attribute.AttributeClass.IsNamed("LeakCheck", "DoesNotEscapeAttribute"));

    private static IEnumerable<IMethodSymbol> Inherited(IMethodSymbol method)
    {
        for (var current = method; current is not null; current = current.OverriddenMethod)
        {
            var type = current.ContainingType;
            var implemented = type.AllInterfaces.SelectMany(contract => contract.GetMembers()).OfType<IMethodSymbol>()
                .Where(member => member.Parameters.Length == method.Parameters.Length)
                .Where(member => current.Is(type.FindImplementationForInterfaceMember(member)));
            foreach (var inherited in implemented.Append(current))
                yield return inherited;
        }
    }

    /// <summary>Methods of .NET that are done with a callback when they return.</summary>
    private static bool IsEager(IMethodSymbol method, IParameterSymbol target)
    {
        var type = method.ContainingType;
        var isAnItem = target.OriginalDefinition.Type is ITypeParameterSymbol;
        if (!type.IsIn("System") || method.ReturnType.IsTask() || isAnItem)
            return false;

        return type.Name == "Enumerable"
            ? method.OriginalDefinition.ReturnType.Name is not ("IEnumerable" or "IOrderedEnumerable")
            : EagerTypes.Contains(type.Name) || method.Name is "GetOrAdd" or "AddOrUpdate";
    }

    private static string? Suspension(IMethodSymbol method, IOperation use)
    {
        if (method.IsAsync)
            return "the task of an async method";

        var yields = (use.Function() ?? use.Root()).Descendants()
            .Any(inner => inner.Kind is OperationKind.YieldReturn or OperationKind.YieldBreak
                && inner.Function() == use.Function());
        return yields ? "an iterator" : null;
    }

    /// <summary>A use of a variable that has the delegate. Inside a function, that function has it too.</summary>
    private string? Reference(IOperation use)
    {
        if (use.IsWritten() || use.Parent is INameOfOperation || parameter.ContainingSymbol is not IMethodSymbol owner)
            return null;

        if (use is IParameterReferenceOperation && Captures.IsOfPrimaryConstructor(parameter)
            && use.Root() is not ISymbolInitializerOperation)
        {
            return "the object";
        }

        var function = use.Function();
        if (function is null || Captures.SymbolOf(function).Is(owner))
            return Suspension(owner, use) ?? Value(use);

        return Suspension(Captures.SymbolOf(function), use) ?? Value(use) ?? Closure(function);
    }

    private string? Closure(IOperation function)
    {
        var holder = function is ILocalFunctionOperation local ? Variable(local.Symbol, function) : Value(function);
        return holder is null ? null : $"{holder}, through a closure,";
    }

    private string? Variable(ISymbol variable, IOperation near)
    {
        var isNew = followed.Add(variable);
        var uses = near.Root().Descendants().Where(use => isNew && use.Symbol().Is(variable));
        return uses.Select(use => use is IInvocationOperation ? Caller(use) : Reference(use))
            .FirstOrDefault(holder => holder is not null);
    }

    private string? Caller(IOperation call) =>
        call.Function() is { } function && !Captures.SymbolOf(function).Is(parameter.ContainingSymbol)
            ? Closure(function)
            : null;

    private string? Value(IOperation value)
    {
        if (value.IsOnlyTested() || value.IsDiscarded())
            return null;

        if (value.Access() is { } access)
            return access is IMethodReferenceOperation ? Value(access) : Copy(access);

        return value.Outermost().Parent switch
        {
            _ when value.Destination() is ILocalSymbol local => Variable(local, value),
            _ when value.Destination() is { } member => $"'{member.Name}'",
            IEventAssignmentOperation subscription => $"'{subscription.EventReference.Text()}'",
            IArgumentOperation { Parameter: { ContainingSymbol: IMethodSymbol callee } target } =>
                Callee(callee, target),
            IReturnOperation => "the caller",
            var user => $"'{user?.Text()}'",
        };
    }

    private static string? Copy(IOperation access) =>
        access.Symbol()?.Name is "BeginInvoke" or "Clone" or "GetInvocationList" ? $"'{access.Text()}'" : null;

    private static string? Callee(IMethodSymbol callee, IParameterSymbol target)
    {
        if (IsPromised(target) || IsEager(callee, target))
            return null;

        return callee.MethodKind == MethodKind.Constructor
            ? $"the new {callee.ContainingType.Name}"
            : $"{callee.ContainingType.Name}.{callee.Name}";
    }
}
