using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.Spies;

/// <summary>Finds where an object keeps the handlers of a field-like event.</summary>
internal static class BackingField
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>
    /// Returns null if <paramref name="owner"/> leaves the event abstract or has accessors of its own, which may do
    /// anything.
    /// </summary>
    public static FieldInfo? Of(EventInfo info, Type owner)
    {
        if (Implementation(info.AddMethod!, owner) is not { IsAbstract: false } add)
            return null;

        var isFieldLike = add.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);
        return isFieldLike ? add.DeclaringType!.GetField(info.Name, Declared) : null;
    }

    private static MethodInfo? Implementation(MethodInfo add, Type owner)
    {
        if (owner.IsInterface)
            return null;

        if (add.DeclaringType!.IsInterface)
        {
            // A variant interface has no map under this name.
            if (!owner.GetInterfaces().Contains(add.DeclaringType))
                return null;

            var map = owner.GetInterfaceMap(add.DeclaringType);
            return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, add.HasSameMetadataDefinitionAs)];
        }

        return SpyableType.Lineage(owner)
            .SelectMany(type => type.GetMethods(Declared))
            .FirstOrDefault(method => method.GetBaseDefinition().HasSameMetadataDefinitionAs(add.GetBaseDefinition()));
    }
}
