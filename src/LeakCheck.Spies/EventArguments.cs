using System.Diagnostics;
using System.Reflection;
using LeakCheck.Checking;

namespace LeakCheck.Spies;

/// <summary>Fits the arguments of <see cref="Spy.Raise"/> to an event. They are checked even when it has no handlers.</summary>
[StackTraceHidden]
internal static class EventArguments
{
    public static object?[] Complete(SpiedEvent spied, object sender, object?[] arguments)
    {
        var types = Array.ConvertAll(
            spied.Info.EventHandlerType!.GetMethod("Invoke")!.GetParameters(),
            parameter => parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType);
        var handlerType = spied.Info.EventHandlerType;
        var hasSender = types is [var first, var second] && first == typeof(object)
            && (second.IsAssignableTo(typeof(EventArgs)) || (handlerType.IsGenericType && handlerType.GetGenericTypeDefinition() == typeof(EventHandler<>)));
        object?[] complete = arguments switch
        {
            [] when hasSender && types[1] == typeof(EventArgs) => [sender, EventArgs.Empty],
            [var only] when hasSender => [sender, only],
            _ => arguments,
        };
        if (complete.Length == types.Length && types.Zip(complete, Fits).All(fits => fits))
            return complete;

        // An array of a reference type passed alone becomes the params array itself.
        if (arguments.GetType() != typeof(object[]))
            return Complete(spied, sender, [arguments]);

        var given = arguments.Select(argument => argument is null ? "null" : TypeNames.Of(argument.GetType()));
        throw new ArgumentException(
            $"{spied.Name} takes ({string.Join(", ", types.Select(TypeNames.Of))}), and was given ({string.Join(", ", given)}).", nameof(arguments));
    }

    public static void Invoke(IEnumerable<Delegate> handlers, object?[] arguments)
    {
        foreach (var handler in handlers)
            handler.GetType().GetMethod("Invoke")!.Invoke(handler, BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    private static bool Fits(Type type, object? argument) =>
        argument is null ? !type.IsValueType || Nullable.GetUnderlyingType(type) is not null : type.IsInstanceOfType(argument);
}
