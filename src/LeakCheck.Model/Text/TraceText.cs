namespace LeakCheck.Model;

/// <summary>Draws the steps of a trace as an indented tree with a column of notes, within the screen's width.</summary>
internal static class TraceText
{
    private const int WidestIndent = 3;

    /// <summary>How far in the last branch may start before the tree takes a smaller indent.</summary>
    private const int RoomForIndents = 24;

    /// <summary>Even at one column a step, a tree must stop somewhere to leave room for its labels.</summary>
    private const int DeepestIndent = 60;

    private const string Gap = "   ";

    public static string Draw(IReadOnlyList<TraceStep> steps, string? lastNote) =>
        string.Join('\n', Lines(steps, lastNote));

    public static IEnumerable<string> Lines(IReadOnlyList<TraceStep> steps, string? lastNote)
    {
        var indent = Math.Clamp(RoomForIndents / Math.Max(1, steps.Count - 2), 1, WidestIndent);
        var rows = steps.Select(RowOf).ToList();

        // The notes line up where most of them can, so a long label or note moves only its own row.
        var column = rows.Select(row => row.NotesStart).Order().DefaultIfEmpty()
            .MaxBy(start => rows.Count(row => row.LinesUpAt(start)));
        return rows.SelectMany(row => row.Lines(column));

        Row RowOf(TraceStep step, int depth) =>
            new(Branch(depth, indent), step.Description, Notes(step, depth == steps.Count - 1 ? lastNote : null));
    }

    /// <summary>A trace in one sentence: where to cut, and the user's code that it leads to.</summary>
    public static string Summary(IReadOnlyList<TraceStep> steps)
    {
        var start = steps.FirstOrDefault(step => step.IsCut) ?? steps[0];
        var code = steps.SkipWhile(step => step != start).Skip(1).FirstOrDefault(step => step.File is not null);
        var onward = code is null ? "" : $", which leads to {Mention(code)}";
        return $"{(start.IsCut ? "Cut at" : "From")} {Mention(start)}{onward}.";
    }

    /// <summary>The last part of a path written on any operating system.</summary>
    public static string FileName(string path) => path[(path.LastIndexOfAny(['/', '\\']) + 1)..];

    private static string Mention(TraceStep step) =>
        step.File is null ? step.Description : $"{step.Description} ({SourceLine(step)})";

    private static string? SourceLine(TraceStep step) =>
        step.File is null ? null : $"{FileName(step.File)}:{step.Line}";

    private static string Branch(int depth, int indent) =>
        depth == 0 ? "  " : new string(' ', 2 + Math.Min((depth - 1) * indent, DeepestIndent)) + "└─ ";

    private static string[] Notes(TraceStep step, string? extra)
    {
        // After a type, a bare line would read as the place where that type is declared.
        var (line, mark) = (SourceLine(step), step.IsCut ? "← cut here" : null);
        string?[] notes = step is { IsCut: true, TypeName: not null, File: not null }
            ? [step.TypeName, extra, $"{mark}, at {line}"]
            : [step.TypeName, extra, line, mark];
        return [.. notes.OfType<string>()];
    }

    private sealed class Row(string branch, string label, string[] notes)
    {
        private readonly string allNotes = string.Join(' ', notes);

        public int NotesStart => branch.Length + label.Length + Gap.Length;

        public bool LinesUpAt(int column) => NotesStart <= column && column + allNotes.Length <= LineBreaks.Width;

        public IEnumerable<string> Lines(int column)
        {
            if (LinesUpAt(column))
                return [((branch + label).PadRight(column) + allNotes).TrimEnd()];

            var lines = LineBreaks.Hang(branch, label).ToList();
            var indent = new string(' ', branch.Length) + Gap;
            return [.. lines[..^1], .. LineBreaks.Fill(lines[^1] + Gap, notes, indent)];
        }
    }
}
