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
        return depth != 0 || dot <= 0 || dot == text.Length - 1 ? null : new MemberPattern(text[..dot], text[(dot + 1)..]);
    }

    /// <summary>The name in source of a field: that of the property or parameter when the compiler made the field.</summary>
    public static string SourceName(string field) =>
        field.StartsWith('<') && field.LastIndexOf('>') is var end and > 1 ? field[1..end] : field;

    /// <summary>A quick filter on a type's own name, ahead of <see cref="NamesType"/>.</summary>
    public bool MayName(string simpleName) => simpleName.AsSpan().Contains(Type.AsSpan(Type.LastIndexOf('.') + 1), StringComparison.Ordinal);

    public bool NamesType(TypeName name) => name.Definition == Type || name.Definition.EndsWith("." + Type, StringComparison.Ordinal);
}
