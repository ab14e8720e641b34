using System.Collections.Concurrent;
using LeakCheck.Model;

namespace LeakCheck.Reflection;

/// <summary>Spells a <see cref="Type"/> as source does, without its namespace.</summary>
internal static class TypeNames
{
    private static readonly ConcurrentDictionary<Type, string> Cache = new();

    public static string Of(Type type) => type.IsCollectible ? Spell(type) : Cache.GetOrAdd(type, Spell);

    private static string Spell(Type type) => TypeName.Parse(type.ToString()).Display;
}
