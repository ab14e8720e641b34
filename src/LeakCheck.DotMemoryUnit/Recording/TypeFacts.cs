using System.Collections.Concurrent;
using System.Reflection;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// What queries ask about a type. A snapshot must not keep a collectible assembly loaded, so it holds such a type
/// weakly.
/// </summary>
internal sealed class TypeFacts
{
    private static readonly ConcurrentDictionary<ulong, TypeFacts> Permanent = [];
    private static readonly System.Runtime.CompilerServices.ConditionalWeakTable<Type, TypeFacts> Collectible = [];

    private readonly Type? permanent;
    private readonly WeakReference<Type>? collectible;

    private TypeFacts(Type type)
    {
        if (!type.IsCollectible)
        {
            permanent = type;
            return;
        }

        collectible = new WeakReference<Type>(type);
        _ = (Name, Namespace, AssemblyName);
    }

    /// <summary>Null once the type has been unloaded.</summary>
    public Type? Type => permanent ?? (collectible!.TryGetTarget(out var type) ? type : null);

    public string Name => field ??= Type!.ToString();

    /// <summary>An array belongs to the namespace and assembly of its element type, as reflection has it.</summary>
    public string Namespace => field ??= Type!.Namespace ?? "";

    public Assembly? Assembly => Type?.Assembly;

    public string AssemblyName => field ??= Assembly!.FullName ?? "";

    /// <summary>The type of an object on the heap. The caller makes sure that it cannot unload meanwhile.</summary>
    public static TypeFacts Of(ulong methodTable)
    {
        if (Permanent.TryGetValue(methodTable, out var facts))
            return facts;

        var type = Type.GetTypeFromHandle(RuntimeTypeHandle.FromIntPtr((nint)methodTable))!;
        return type.IsCollectible
            ? Collectible.GetValue(type, key => new TypeFacts(key))
            : Permanent.GetOrAdd(methodTable, new TypeFacts(type));
    }

    /// <summary>Returns an object that keeps every loaded type loaded for as long as it is held.</summary>
    public static object KeepLoaded() => AppDomain.CurrentDomain.GetAssemblies();

    public bool Is(Type wanted) => Type is { } type && Matches(type, wanted);

    public bool Implements(Type wanted) =>
        Type is { } type && Array.Exists(type.GetInterfaces(), face => Matches(face, wanted));

    private static bool Matches(Type type, Type wanted) =>
        type == wanted || (type.IsGenericType && type.GetGenericTypeDefinition() == wanted);
}
