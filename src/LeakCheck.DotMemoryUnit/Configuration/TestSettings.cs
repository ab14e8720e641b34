using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// Finds the <see cref="DotMemoryUnitAttribute"/> of the calling test from the stack, so that it works under any test
/// framework.
/// </summary>
internal static class TestSettings
{
    private const BindingFlags AnyMethod = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance
        | BindingFlags.Static | BindingFlags.DeclaredOnly;

    public static bool CollectsAllocations()
    {
        var methods = new StackTrace().GetFrames()
            .Select(frame => frame.GetMethod())
            .Prepend(DotMemoryUnitController.Method)
            .OfType<MethodBase>()
            .Where(method => method.DeclaringType is { } type && type.Assembly != typeof(object).Assembly)
            .Select(AsWritten)
            .ToList();
        var types = methods.SelectMany(method => WithEnclosing(method.DeclaringType)).Distinct();
        var assemblies = methods.Select(method => method.Module.Assembly).Distinct();
        var nearestFirst = methods.Select(method => method.GetCustomAttribute<DotMemoryUnitAttribute>())
            .Concat(types.Select(type => type.GetCustomAttribute<DotMemoryUnitAttribute>()))
            .Concat(assemblies.Select(assembly => assembly.GetCustomAttribute<DotMemoryUnitAttribute>()));
        var settings = nearestFirst.Select(attribute => attribute?.CollectsAllocations);
        return settings.FirstOrDefault(setting => setting is not null) ?? false;
    }

    /// <summary>
    /// The attributes of an <c>async</c> method are not on the method that the compiler moved its body to.
    /// </summary>
    public static MethodBase AsWritten(MethodBase method)
    {
        if (method is not { Name: "MoveNext", DeclaringType: { DeclaringType: { } owner } machine })
            return method;
        return Array.Find(owner.GetMethods(AnyMethod), candidate => Starts(candidate, machine)) ?? method;
    }

    private static bool Starts(MethodInfo method, Type machine) =>
        method.GetCustomAttribute<StateMachineAttribute>()?.StateMachineType.MetadataToken == machine.MetadataToken;

    private static IEnumerable<Type> WithEnclosing(Type? type)
    {
        for (; type is not null; type = type.DeclaringType)
            yield return type;
    }
}
