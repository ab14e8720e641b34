using LeakCheck.Analyzers.Model;

namespace LeakCheck.Analyzers.Rules;

/// <summary>A repeating timer calls <c>this</c>, and the type does nothing with it that could stop it.</summary>
internal static class TimerRule
{
    private static readonly string[] Spaces = ["System", "Avalonia", "Microsoft.UI", "Windows.UI"];

    public static bool IsSite(IOperation operation) =>
        operation is IObjectCreationOperation { Type: { Name: "Timer" or "DispatcherTimer" } type }
        && Spaces.Any(type.IsIn);

    public static Diagnostic? Judge(IOperation site, TypeBody body)
    {
        if (!IsSite(site) || site is not IObjectCreationOperation timer || timer.IsInUsing())
            return null;

        var home = timer.Destination();
        if (home is not (ILocalSymbol or { DeclaredAccessibility: Accessibility.Private, IsStatic: false }))
            return null;

        var uses = body.Reads(home).Where(use => !use.IsOnlyTested()).Select(use => use.Access()).ToList();
        var settings = timer.Initializer?.Initializers.OfType<IAssignmentOperation>().Select(set => set.Target) ?? [];
        uses.AddRange(settings);
        if (uses.Any(MayStop) || timer.Arguments.Any(argument => argument.Parameter?.Type.Name == "IContainer"))
            return null;

        if (body.All.Any(operation => IsRecovered(operation, timer.Type)))
            return null;

        var holds = timer.Type.IsIn("System.Threading")
            ? home is not ILocalSymbol && Repeats(timer, uses) && CallsThis(timer, body)
            : CallsThisByEvent(timer, uses!, body);
        return holds ? ProductRules.RunningTimer.At(timer, home.Name, body.Type.Name) : null;
    }

    /// <summary>A handler that casts its sender back to a timer can stop it without naming it.</summary>
    private static bool IsRecovered(IOperation operation, ITypeSymbol? timer) => operation switch
    {
        IConversionOperation { Operand: IParameterReferenceOperation } cast => cast.Type.Is(timer),
        _ => operation is IDeclarationPatternOperation pattern && pattern.MatchedType.Is(timer),
    };

    /// <summary>A null stands for a use that hands the timer on.</summary>
    private static bool MayStop(IOperation? use) => use?.Symbol()?.Name switch
    {
        "Start" or "Interval" or "SynchronizingObject" or "Tag" => false,
        "Elapsed" or "Tick" => use.Parent is IEventAssignmentOperation { Adds: false },
        "Enabled" or "IsEnabled" or "AutoReset" => use.IsWritten() && !IsSetToTrue(use),
        "Change" => use is not IInvocationOperation change || !HasPeriod(change.Arguments),
        _ => true,
    };

    private static bool IsSetToTrue(IOperation property) =>
        property.Parent is IAssignmentOperation { Value.ConstantValue.Value: true };

    private static bool Repeats(IObjectCreationOperation timer, List<IOperation?> uses) =>
        HasPeriod(timer.Arguments) || uses.Any(use => use?.Symbol()?.Name == "Change");

    private static bool HasPeriod(ImmutableArray<IArgumentOperation> arguments) =>
        arguments.Any(argument => argument.Parameter?.Name == "period" && !IsZero(argument.Value))
        && !arguments.Where(argument => argument.Parameter?.Name is "period" or "dueTime")
            .Any(argument => argument.Value.DescendantsAndSelf().Any(IsInfinite));

    private static bool IsZero(IOperation time) =>
        time.Bare().ConstantValue.Value is 0 || time.Symbol()?.Name == "Zero";

    private static bool IsInfinite(IOperation time) =>
        time.ConstantValue.Value is -1 or -1L || time.Symbol()?.Name == "InfiniteTimeSpan";

    private static bool CallsThis(IObjectCreationOperation timer, TypeBody body) =>
        timer.Arguments.Any(argument => argument.Value.IsThis() || Callbacks.HoldsThis(argument.Value, body));

    private static bool CallsThisByEvent(IObjectCreationOperation timer, List<IOperation> uses, TypeBody body)
    {
        var handlers = uses.Select(use => use.Parent).OfType<IEventAssignmentOperation>().Select(it => it.HandlerValue);
        var isStarted = uses.Any(use => use.Symbol()?.Name == "Start"
            || (use.Symbol()?.Name is "Enabled" or "IsEnabled" && IsSetToTrue(use)));

        // A dispatcher timer that is constructed with its callback starts at once.
        return (isStarted && handlers.Any(handler => Callbacks.HoldsThis(handler, body)))
            || timer.Arguments.Any(argument => Callbacks.HoldsThis(argument.Value, body));
    }
}
