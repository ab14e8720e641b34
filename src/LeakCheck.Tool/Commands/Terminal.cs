using System.Diagnostics;
using System.Text.RegularExpressions;
using Spectre.Console;

namespace LeakCheck.Tool.Commands;

/// <summary>
/// Standard output or standard error. On a terminal it has colour and a progress bar; in a pipe it is plain text that
/// is never wrapped. Nothing that is written through it can act as markup, an escape sequence or a CI command.
/// </summary>
internal sealed partial class Terminal(TextWriter writer, IAnsiConsole? screen = null)
{
    private static readonly TimeSpan BetweenProgressLines = TimeSpan.FromSeconds(5);

    public static Style Bad { get; } = new(Color.Red, decoration: Decoration.Bold);

    public static Style Doubtful { get; } = new(Color.Olive, decoration: Decoration.Bold);

    public static Style Good { get; } = new(Color.Green, decoration: Decoration.Bold);

    public static Style Quiet { get; } = new(decoration: Decoration.Dim);

    public TextWriter Writer => writer;

    public static Terminal For(TextWriter writer, bool isRedirected)
    {
        if (isRedirected)
            return new Terminal(writer);

        var settings = new AnsiConsoleSettings { Out = new AnsiConsoleOutput(writer) };
        return new Terminal(writer, AnsiConsole.Create(settings));
    }

    /// <summary>Writes one line: a label in the given style, then plain text.</summary>
    public void Line(Style style, string label, string text = "")
    {
        if (screen is null)
            writer.Write(Inert(label));
        else
            screen.Write(new Text(Inert(label), style));
        writer.WriteLine(Inert(text));
    }

    public void Line(string text = "") => writer.WriteLine(Inert(text));

    /// <summary>Writes failure text line by line, with the reference to cut picked out.</summary>
    public void Block(string text, string indent = "")
    {
        const string Cut = "← cut here";
        foreach (var line in text.Split('\n').Select(line => (indent + line).TrimEnd()))
        {
            if (line.EndsWith(Cut, StringComparison.Ordinal))
            {
                writer.Write(Inert(line[..^Cut.Length]));
                Line(Bad, Cut);
            }
            else
            {
                Line(line);
            }
        }
    }

    public void Warn(string message) => Line(Doubtful, "warning: ", message);

    public void Fail(string message) => Line(Bad, "error: ", message);

    /// <summary>
    /// Runs work that reports the fraction it has done. A log gets a line every few seconds, and none for quick work.
    /// </summary>
    public T WithProgress<T>(string activity, Func<Action<double>, T> work)
    {
        if (screen is { Profile.Capabilities: { Interactive: true, Ansi: true } })
        {
            ProgressColumn[] columns =
                [new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn()];
            return screen.Progress().AutoClear(true).Columns(columns)
                .Start(context =>
                {
                    var task = context.AddTask(Markup.Escape(Inert(activity)), maxValue: 1).IsIndeterminate();
                    return work(fraction => task.IsIndeterminate(false).Value = fraction);
                });
        }

        var (done, clock) = (0.0, Stopwatch.StartNew());
        using var timer =
            new Timer(_ => Line($"{activity}: {Done()}"), null, BetweenProgressLines, BetweenProgressLines);
        return work(fraction => done = fraction);

        string Done() => done > 0 ? $"{done * 100:0}%" : $"{clock.Elapsed.TotalSeconds:0} s";
    }

    private static string Inert(string text) =>
        CommandStart().Replace(Wording.OneLine(text), start => $"\\u{(int)start.Value[0]:x4}");

    /// <summary>GitHub Actions, Azure Pipelines and TeamCity take orders from a job's log.</summary>
    [GeneratedRegex(@"(?<=^\s*):(?=:)|#(?=#\w*\[)")]
    private static partial Regex CommandStart();
}
