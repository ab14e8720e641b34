using System.Text;

namespace LeakCheck.Model;

/// <summary>Draws the steps of a trace as an indented tree with a column of notes.</summary>
internal static class TraceText
{
    private const int Indent = 3;

    /// <summary>Steps deeper than this stay in one column, so that a long trace does not run off the screen.</summary>
    private const int DeepestIndent = 8;

    public static string Draw(IReadOnlyList<TraceStep> steps, string? lastNote)
    {
        var labels = steps.Select((step, depth) => Branch(depth) + step.Description).ToList();
        var width = labels.Select(label => label.Length).DefaultIfEmpty().Max() + 3;
        var text = new StringBuilder();
        for (var i = 0; i < steps.Count; i++)
        {
            var notes = Notes(steps[i], i == steps.Count - 1 ? lastNote : null);
            text.Append(i == 0 ? "" : "\n").Append((labels[i].PadRight(width) + notes).TrimEnd());
        }

        return text.ToString();
    }

    /// <summary>The last part of a path written on any operating system.</summary>
    public static string FileName(string path) => path[(path.LastIndexOfAny(['/', '\\']) + 1)..];

    private static string Branch(int depth) =>
        depth == 0 ? "  " : new string(' ', 2 + (Math.Min(depth - 1, DeepestIndent) * Indent)) + "└─ ";

    private static string Notes(TraceStep step, string? extra)
    {
        string?[] notes =
        [
            step.TypeName,
            extra,
            step.File is null ? null : $"{FileName(step.File)}:{step.Line}",
            step.IsCut ? "← cut here" : null,
        ];
        return string.Join(' ', notes.OfType<string>());
    }
}
