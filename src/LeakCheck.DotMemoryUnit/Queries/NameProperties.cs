using System.Reflection;

#pragma warning disable CA1822 // Queries are written as where.Namespace.Like(...).

namespace LeakCheck.DotMemoryUnit;

/// <summary>Conditions on the namespace of an object's type. In a pattern, <c>*</c> stands for any text.</summary>
public sealed class NamespaceProperty
{
    internal NamespaceProperty()
    {
    }

    /// <summary>It matches one of <paramref name="patterns"/>.</summary>
    public Query Like(params string[] patterns) =>
        Query.AnyOf(patterns, (type, pattern) => Wildcards.Match(pattern, type.Namespace));

    /// <summary>It matches none of <paramref name="patterns"/>.</summary>
    public Query NotLike(params string[] patterns) => Like(patterns).Not();
}

/// <summary>Conditions on the assembly of an object's type.</summary>
public sealed class AssemblyProperty
{
    internal AssemblyProperty()
    {
    }

    /// <summary>It is one of <paramref name="assemblies"/>.</summary>
    public Query Is(params Assembly[] assemblies) =>
        Query.AnyOf(assemblies, (type, assembly) => type.Assembly == assembly);

    /// <summary>It is none of <paramref name="assemblies"/>.</summary>
    public Query IsNot(params Assembly[] assemblies) => Is(assemblies).Not();

    /// <summary>
    /// Its full name, with version and key, matches one of <paramref name="patterns"/>, where <c>*</c> stands for any
    /// text.
    /// </summary>
    public Query Like(params string[] patterns) =>
        Query.AnyOf(patterns, (type, pattern) => Wildcards.Match(pattern, type.AssemblyName));

    /// <summary>Its full name matches none of <paramref name="patterns"/>.</summary>
    public Query NotLike(params string[] patterns) => Like(patterns).Not();
}

internal static class Wildcards
{
    /// <summary>
    /// Only <c>*</c> is special. No regular expression is used, since the runtime would cache it among the user's
    /// objects.
    /// </summary>
    public static bool Match(string pattern, string text)
    {
        var parts = pattern.Split('*');
        if (parts.Length == 1 || !text.StartsWith(parts[0], StringComparison.Ordinal))
            return pattern == text;

        var position = parts[0].Length;
        foreach (var part in parts[1..^1])
        {
            position = text.IndexOf(part, position, StringComparison.Ordinal);
            if (position < 0)
                return false;
            position += part.Length;
        }

        return text.AsSpan(position).EndsWith(parts[^1], StringComparison.Ordinal);
    }
}
