using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;

namespace LeakCheck.Model;

/// <summary>
/// A <c>Type.Member</c> pattern. The type may leave out its namespace and enclosing types, and generic arguments are
/// ignored.
/// </summary>
internal sealed record MemberPattern(string Type, string Member)
{
    public static MemberPattern? Parse(string pattern)
    {
        var plain = new StringBuilder();
        var depth = 0;
        foreach (var c in pattern.Trim())
        {
            depth += c == '<' ? 1 : 0;
            if (depth == 0)
                plain.Append(c == '+' ? '.' : c);
            depth -= c == '>' ? 1 : 0;
        }

        var text = plain.ToString();
        var dot = text.LastIndexOf('.');
        var hasBothParts = dot > 0 && dot < text.Length - 1;
        return depth == 0 && hasBothParts ? new MemberPattern(text[..dot], text[(dot + 1)..]) : null;
    }

    /// <summary>
    /// The name in source of a field: that of the property or parameter when the compiler made the field.
    /// </summary>
    public static string SourceName(string field)
    {
        var end = field.StartsWith('<') ? field.LastIndexOf('>') : -1;
        return end > 1 ? field[1..end] : field;
    }

    /// <summary>The same for a field that the compiler of any language made.</summary>
    public static string SourceName(FieldInfo field)
    {
        if (FSharpNames.PropertyOf(field.Name) is { } property)
            return property;

        var isGenerated = field.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);
        return (isGenerated ? VisualBasicNames.PropertyOf(field.Name) : null) ?? SourceName(field.Name);
    }

    /// <summary>A quick filter on a type's own name, ahead of <see cref="NamesType"/>.</summary>
    public bool MayName(string simpleName) =>
        simpleName.AsSpan().Contains(Type.AsSpan(Type.LastIndexOf('.') + 1), StringComparison.Ordinal);

    public bool NamesType(TypeName name) =>
        name.Definition == Type || name.Definition.EndsWith("." + Type, StringComparison.Ordinal);
}
