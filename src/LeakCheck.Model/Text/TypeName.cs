using System.Text;

namespace LeakCheck.Model;

/// <summary>A type name in the runtime's notation, such as <c>N.Outer`1+Inner[[System.Int32, Lib]][]</c>, taken apart.</summary>
internal sealed class TypeName
{
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["System.Boolean"] = "bool",
        ["System.Byte"] = "byte",
        ["System.SByte"] = "sbyte",
        ["System.Char"] = "char",
        ["System.Decimal"] = "decimal",
        ["System.Double"] = "double",
        ["System.Single"] = "float",
        ["System.Int16"] = "short",
        ["System.UInt16"] = "ushort",
        ["System.Int32"] = "int",
        ["System.UInt32"] = "uint",
        ["System.Int64"] = "long",
        ["System.UInt64"] = "ulong",
        ["System.IntPtr"] = "nint",
        ["System.UIntPtr"] = "nuint",
        ["System.Object"] = "object",
        ["System.String"] = "string",
    };

    private readonly string[] levels;

    private TypeName(string name, IReadOnlyList<TypeName> arguments, string ranks)
    {
        levels = name.Split('+');
        var dot = levels[0].LastIndexOf('.', levels[0].IndexOf('<') is var generated and > 0 ? generated : levels[0].Length - 1);
        Namespace = dot < 0 ? "" : levels[0][..dot];
        levels[0] = levels[0][(dot + 1)..];
        Arguments = arguments;
        Ranks = ranks;
        Definition = (dot < 0 ? "" : Namespace + ".") + string.Join('.', levels.Select(WithoutArity));
    }

    public string Namespace { get; }

    /// <summary>The name with namespace and enclosing types, and without generic arguments or array ranks.</summary>
    public string Definition { get; }

    /// <summary>The innermost name as the compiler wrote it, without generic arity.</summary>
    public string Simple => WithoutArity(levels[^1]);

    public IReadOnlyList<TypeName> Arguments { get; }

    /// <summary>The array brackets in source order, or an empty string.</summary>
    public string Ranks { get; }

    /// <summary>The name as source spells it, without namespaces.</summary>
    public string Display => Spell(levels.Length) + Ranks;

    /// <summary>The innermost enclosing type that a person wrote, spelled as in source.</summary>
    public string Owner => Spell(Math.Max(1, levels.TakeWhile(level => !WithoutArity(level).StartsWith('<')).Count()));

    /// <summary><see cref="Definition"/> of <see cref="Owner"/>.</summary>
    public string OwnerDefinition => Definition.IndexOf(".<", StringComparison.Ordinal) is var at and > 0 ? Definition[..at] : Definition;

    public static TypeName Parse(string text)
    {
        var position = 0;
        return Parse(text.Length == 0 ? "?" : text, ref position);
    }

    public override string ToString() => Display;

    private static TypeName Parse(string text, ref int position)
    {
        var name = new StringBuilder();
        for (; position < text.Length && text[position] is not ('[' or ']' or ','); position++)
            name.Append(text[position] == '\\' && position + 1 < text.Length ? text[++position] : text[position]);

        var arguments = new List<TypeName>();
        var ranks = "";
        while (position + 1 < text.Length && text[position] == '[')
        {
            if (text[position + 1] is ']' or ',' or '*')
            {
                var end = text.IndexOf(']', position) is var close and >= 0 ? close + 1 : text.Length;
                ranks = text[position..end] + ranks;
                position = end;
                continue;
            }

            do
            {
                position++;
                arguments.Add(ParseArgument(text, ref position));
            }
            while (position < text.Length && text[position] == ',');
            position++;
        }

        return new TypeName(name.ToString().Trim() is { Length: > 0 } trimmed ? trimmed : "?", arguments, ranks);
    }

    private static TypeName ParseArgument(string text, ref int position)
    {
        if (position >= text.Length || text[position] != '[')
            return Parse(text, ref position);

        position++;
        var argument = Parse(text, ref position);
        position = position < text.Length && text.IndexOf(']', position) is var end and >= 0 ? end + 1 : text.Length;
        return argument;
    }

    private static string WithoutArity(string level)
    {
        // A file-local type is compiled as <File>F0123ABC__Name.
        if (level.StartsWith('<') && level.IndexOf(">F", StringComparison.Ordinal) is var file and > 0
            && level.IndexOf("__", file, StringComparison.Ordinal) is var start and > 0)
        {
            level = level[(start + 2)..];
        }

        return level.LastIndexOf('`') is var tick and > 0 && int.TryParse(level.AsSpan(tick + 1), out _) ? level[..tick] : level;
    }

    private string Spell(int depth)
    {
        if (Keywords.TryGetValue(Definition, out var keyword))
            return keyword;
        if (Definition == "System.Nullable" && Arguments.Count == 1)
            return Arguments[0].Display + "?";
        if (Definition == "System.ValueTuple" && Arguments.Count > 1)
            return $"({string.Join(", ", Arguments)})";
        if (Simple.StartsWith("<>f__AnonymousType", StringComparison.Ordinal))
            return "anonymous type";

        var used = 0;
        var parts = new List<string>();
        foreach (var level in levels.Take(depth))
        {
            var arity = level.LastIndexOf('`') is var tick and > 0 && int.TryParse(level.AsSpan(tick + 1), out var count) ? count : 0;

            // __Canon stands for "any reference type" in code that instantiations share.
            var own = Enumerable.Range(used, arity).Select(i => i < Arguments.Count && Arguments[i].Simple != "__Canon" ? Arguments[i].Display : "T");
            parts.Add(arity == 0 ? WithoutArity(level) : $"{WithoutArity(level)}<{string.Join(", ", own)}>");
            used += arity;
        }

        return string.Join('.', parts);
    }
}
