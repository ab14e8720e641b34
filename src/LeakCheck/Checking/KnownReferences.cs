using System.Collections.Concurrent;
using System.Reflection;
using LeakCheck.Model;
using LeakCheck.Reflection;

namespace LeakCheck.Checking;

/// <summary>
/// Checks that known-leak patterns name real members, so that a typo or a rename does not go unnoticed.
/// </summary>
internal static class KnownReferences
{
    private const BindingFlags AnyMember =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<string, bool> Verified = new();

    public static IReadOnlyList<KnownReference> Resolve(IEnumerable<KnownLeak> leaks) =>
        [.. leaks.Select(known => new KnownReference(Verify(known.Reference), known.Reason))];

    /// <summary>
    /// Returns <paramref name="pattern"/>, or throws <see cref="ArgumentException"/> if it names no member.
    /// </summary>
    public static string Verify(string pattern)
    {
        if (Verified.ContainsKey(pattern))
            return pattern;

        var parsed = MemberPattern.Parse(pattern)
            ?? throw new ArgumentException($"The known leak \"{pattern}\" is not of the form \"Type.Member\".");
        var members = new SortedSet<string>(StringComparer.Ordinal);
        var foundType = false;
        foreach (var type in Assemblies().SelectMany(LoadableTypes.Of).Where(type => parsed.MayName(type.Name)))
        {
            if (!parsed.NamesType(TypeName.Parse(type.ToString())))
                continue;

            // The user's types come first, and a namesake inside the platform is not the one they meant.
            if (!foundType || !IsPlatform(type.Assembly))
                members.UnionWith(Members(type));
            foundType = true;
            if (Members(type).Contains(parsed.Member))
            {
                Verified[pattern] = true;
                return pattern;
            }
        }

        throw new ArgumentException(foundType ? NoSuchMember(pattern, parsed, members) : NoSuchType(pattern, parsed));
    }

    private static string NoSuchMember(string pattern, MemberPattern parsed, SortedSet<string> members)
    {
        var others = members.Count == 0 ? "It has none at all." : $"It has {string.Join(", ", members.Take(20))}.";
        return $"The known leak \"{pattern}\" names no member: "
            + $"{parsed.Type} has no field, event or auto-property called {parsed.Member}. {others}";
    }

    private static string NoSuchType(string pattern, MemberPattern parsed) =>
        $"The known leak \"{pattern}\" names no member: there is no type called {parsed.Type}. "
        + "Correct the name, or remove the entry if the leak is gone.";

    /// <summary>Only a member with storage can be a reference in a trace.</summary>
    private static IEnumerable<string> Members(Type type)
    {
        for (var level = type; level is not null; level = level.BaseType)
        {
            var fields = level.GetFields(AnyMember);
            var stored = fields.Select(field => MemberPattern.SourceName(field.Name));
            var names = fields.Select(MemberPattern.SourceName).Union(stored);
            foreach (var name in names.Concat(level.GetEvents(AnyMember).Select(e => e.Name)))
                yield return name;
        }
    }

    /// <summary>
    /// The loaded assemblies, the user's first, and then those they reference but have not needed yet.
    /// </summary>
    private static IEnumerable<Assembly> Assemblies()
    {
        var loaded = AppDomain.CurrentDomain.GetAssemblies().OrderBy(IsPlatform).ToList();
        foreach (var assembly in loaded)
            yield return assembly;

        var names = loaded.Select(assembly => assembly.GetName().Name).ToHashSet();
        var referenced = loaded.Where(assembly => !IsPlatform(assembly))
            .SelectMany(assembly => assembly.GetReferencedAssemblies());
        foreach (var name in referenced.ExceptBy(names, name => name.Name))
        {
            if (TryLoad(name) is { } assembly)
                yield return assembly;
        }
    }

    private static bool IsPlatform(Assembly assembly) =>
        assembly.FullName?.Split('.') is ["System" or "Microsoft", _, ..];

    private static Assembly? TryLoad(AssemblyName name)
    {
        try
        {
            return Assembly.Load(name);
        }
        catch (Exception exception) when (exception is IOException or BadImageFormatException)
        {
            return null;
        }
    }
}
