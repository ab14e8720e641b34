using System.Text.RegularExpressions;

namespace LeakCheck.Model;

/// <summary>Breaks prose into lines that fit the screen, where a reader would pause. A name is never broken.</summary>
internal static partial class LineBreaks
{
    public const int Width = 120;

    /// <summary>The marks that end a sentence, a clause and a phrase: the places to break at, the best first.</summary>
    private static readonly string[] Pauses = [".?!", ":;", ","];

    /// <summary>Wraps each line of a text. The rest of an indented line is indented as far.</summary>
    public static string Wrap(string text) => string.Join('\n', text.Split('\n').SelectMany(WrapIndented));

    /// <summary>Wraps a text that follows a lead, such as <c>Fix: </c>, and indents all further lines past it.</summary>
    public static IEnumerable<string> Hang(string lead, string text)
    {
        var indent = new string(' ', lead.Length);
        return Wrap(indent + text.Replace("\n", "\n" + indent, StringComparison.Ordinal))
            .Split('\n')
            .Select((line, index) => (index == 0 ? lead + line[lead.Length..] : line).TrimEnd());
    }

    /// <summary>Adds pieces that must stay whole to a line, and goes on after an indent when it is full.</summary>
    public static IEnumerable<string> Fill(string line, IEnumerable<string> pieces, string indent)
    {
        foreach (var piece in pieces)
        {
            var longer = line.EndsWith(' ') ? line + piece : $"{line} {piece}";
            if (longer.Length > Width)
                yield return line.TrimEnd();
            line = longer.Length > Width ? indent + piece : longer;
        }

        yield return line.TrimEnd();
    }

    private static IEnumerable<string> WrapIndented(string line)
    {
        if (line.Length <= Width || string.IsNullOrWhiteSpace(line))
            return [line];

        var indent = line[..^line.TrimStart(' ').Length];
        var words = Word().Matches(line).Select(word => word.Value).ToList();
        var pieces = Pieces(words, Width - indent.Length, pause: 0).ToList();
        return Fill(indent + pieces[0], pieces.Skip(1), indent);
    }

    /// <summary>Splits the words at one kind of pause, and at the next best only what is still too long.</summary>
    private static IEnumerable<string> Pieces(List<string> words, int room, int pause)
    {
        var whole = string.Join(' ', words);
        if (whole.Length <= room)
            return [whole];

        return pause == Pauses.Length
            ? words
            : SplitAfter(Pauses[pause], words).SelectMany(part => Pieces(part, room, pause + 1));
    }

    private static IEnumerable<List<string>> SplitAfter(string marks, List<string> words)
    {
        var start = 0;
        for (var end = 1; end <= words.Count; end++)
        {
            if (end < words.Count && !marks.Contains(words[end - 1][^1], StringComparison.Ordinal))
                continue;

            yield return words[start..end];
            start = end;
        }
    }

    /// <summary>A word, with any code in backticks and any type arguments that belong to it.</summary>
    [GeneratedRegex(@"(?:(?<!\w)`[^`]*`|(?<=\w)<(?>[^<>]+|<(?<open>)|>(?<-open>))*(?(open)(?!))>|[^ ])+")]
    private static partial Regex Word();
}
