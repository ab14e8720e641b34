using System.Text;

namespace LeakCheck.Model;

/// <summary>
/// A type name in the runtime's notation, such as <c>N.Outer`1+Inner[[System.Int32, Lib]][]</c>, taken apart.
/// </summary>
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
        var generated = levels[0].IndexOf('<');
        var dot = levels[0].LastIndexOf('.', generated > 0 ? generated : levels[0].Length - 1);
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
    public string OwnerDefinition
    {
        get
        {
            var generated = Definition.IndexOf(".<", StringComparison.Ordinal);
            return generated > 0 ? Definition[..generated] : Definition;
        }
    }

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
                var end = PastClosingBracket(text, position);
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
        position = PastClosingBracket(text, position);
        return argument;
    }

    private static int PastClosingBracket(string text, int position)
    {
        var close = position < text.Length ? text.IndexOf(']', position) : -1;
        return close >= 0 ? close + 1 : text.Length;
    }

    private static string WithoutArity(string level) => SplitArity(WithoutFile(level)).Name;

    /// <summary>A file-local type is compiled as <c>&lt;File&gt;F0123ABC__Name</c>.</summary>
    private static string WithoutFile(string level)
    {
        var file = level.StartsWith('<') ? level.IndexOf(">F", StringComparison.Ordinal) : -1;
        var separator = file > 0 ? level.IndexOf("__", file, StringComparison.Ordinal) : -1;
        return separator > 0 ? level[(separator + 2)..] : level;
    }

    private static (string Name, int Arity) SplitArity(string level)
    {
        var tick = level.LastIndexOf('`');
        return tick > 0 && int.TryParse(level.AsSpan(tick + 1), out var arity) ? (level[..tick], arity) : (level, 0);
    }

    /// <summary><c>__Canon</c> stands for "any reference type" in code that instantiations share.</summary>
    private string SpellArgument(int index) =>
        index < Arguments.Count && Arguments[index].Simple != "__Canon" ? Arguments[index].Display : "T";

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
            var arity = SplitArity(level).Arity;
            var own = Enumerable.Range(used, arity).Select(SpellArgument);
            parts.Add(arity == 0 ? WithoutArity(level) : $"{WithoutArity(level)}<{string.Join(", ", own)}>");
            used += arity;
        }

        return string.Join('.', parts);
    }
}
