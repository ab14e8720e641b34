using System.Diagnostics;
using System.Reflection;
using LeakCheck.Reflection;

namespace LeakCheck.Spies;

/// <summary>
/// Fits the arguments of <see cref="Spy.Raise"/> to an event. They are checked even when it has no handlers.
/// </summary>
[StackTraceHidden]
internal static class EventArguments
{
    public static object?[] Complete(SpiedEvent spied, object sender, object?[] arguments)
    {
        var handlerType = spied.Info.EventHandlerType!;
        var types = Array.ConvertAll(handlerType.GetMethod("Invoke")!.GetParameters(), SpyableType.TypeOfValue);
        var hasSender = HasSender(handlerType, types);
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
            $"{spied.Name} takes ({string.Join(", ", types.Select(TypeNames.Of))}), "
            + $"and was given ({string.Join(", ", given)}).", nameof(arguments));
    }

    public static void Invoke(IEnumerable<Delegate> handlers, object?[] arguments)
    {
        foreach (var handler in handlers)
        {
            var invoke = handler.GetType().GetMethod("Invoke")!;
            invoke.Invoke(handler, BindingFlags.DoNotWrapExceptions, null, arguments, null);
        }
    }

    private static bool HasSender(Type handler, Type[] parameters)
    {
        if (parameters is not [var first, var second] || first != typeof(object))
            return false;

        var isEventHandler = handler.IsGenericType && handler.GetGenericTypeDefinition() == typeof(EventHandler<>);
        return isEventHandler || second.IsAssignableTo(typeof(EventArgs));
    }

    private static bool Fits(Type type, object? argument) =>
        argument is null ? AcceptsNull(type) : type.IsInstanceOfType(argument);

    private static bool AcceptsNull(Type type) => !type.IsValueType || Nullable.GetUnderlyingType(type) is not null;
}
