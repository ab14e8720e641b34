using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.DotMemoryUnit;

/// <summary>Finds the <see cref="DotMemoryUnitAttribute"/> of the calling test from the stack, so that it works under any test framework.</summary>
internal static class TestSettings
{
    private const BindingFlags AnyMethod = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    public static bool CollectsAllocations()
    {
        var methods = new StackTrace().GetFrames().Select(frame => frame.GetMethod()).Prepend(DotMemoryUnitController.Method).OfType<MethodBase>()
            .Where(method => method.DeclaringType is { } type && type.Assembly != typeof(object).Assembly).Select(AsWritten).ToList();
        var attributes = methods.Select(method => method.GetCustomAttribute<DotMemoryUnitAttribute>())
            .Concat(methods.SelectMany(method => WithEnclosing(method.DeclaringType)).Distinct().Select(type => type.GetCustomAttribute<DotMemoryUnitAttribute>()))
            .Concat(methods.Select(method => method.Module.Assembly).Distinct().Select(assembly => assembly.GetCustomAttribute<DotMemoryUnitAttribute>()));
        return attributes.Select(attribute => attribute?.CollectsAllocations).FirstOrDefault(setting => setting is not null) ?? false;
    }

    /// <summary>The attributes of an <c>async</c> method are not on the method that the compiler moved its body to.</summary>
    public static MethodBase AsWritten(MethodBase method) => method is { Name: "MoveNext", DeclaringType.DeclaringType: { } owner }
        ? Array.Find(owner.GetMethods(AnyMethod), candidate => candidate.GetCustomAttribute<StateMachineAttribute>()?.StateMachineType.MetadataToken == method.DeclaringType.MetadataToken) ?? method
        : method;

    private static IEnumerable<Type> WithEnclosing(Type? type)
    {
        for (; type is not null; type = type.DeclaringType)
            yield return type;
    }
}
