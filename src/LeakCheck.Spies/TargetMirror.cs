using System.Linq.Expressions;
using System.Reflection;

namespace LeakCheck.Spies;

/// <summary>
/// Members that are not virtual run on a class proxy's own fields. This makes those fields agree with the target's
/// wherever that keeps nothing alive for longer than the target does.
/// </summary>
internal static class TargetMirror
{
    public static void Fill(object proxy, object target, Type type, IEnumerable<EventInfo> events)
    {
        // A copy of any other field would go on holding an object after the target had let go of it.
        foreach (var field in SpyableType.Fields(type).Where(field => field.IsInitOnly || IsPlain(field.FieldType)))
            field.SetValue(proxy, field.GetValue(target));

        foreach (var field in events.Select(info => BackingField.Of(info, type)).OfType<FieldInfo>())
            field.SetValue(proxy, Relay(field, target));
    }

    private static bool IsPlain(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(string) || type == typeof(decimal);

    /// <summary>Builds <c>arguments => target.Event?.Invoke(arguments)</c>.</summary>
    private static Delegate Relay(FieldInfo field, object target)
    {
        var invoke = field.FieldType.GetMethod("Invoke")!;
        var parameters = Array.ConvertAll(
            invoke.GetParameters(), parameter => Expression.Parameter(parameter.ParameterType));
        var handlers = Expression.Variable(field.FieldType);
        var body = Expression.Block(
            [handlers],
            Expression.Assign(handlers, Expression.Field(Expression.Constant(target), field)),
            Expression.Condition(
                Expression.ReferenceEqual(handlers, Expression.Constant(null)),
                Expression.Default(invoke.ReturnType),
                Expression.Invoke(handlers, parameters)));
        return Expression.Lambda(field.FieldType, body, parameters).Compile();
    }
}
