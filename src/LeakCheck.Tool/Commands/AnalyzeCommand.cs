using System.CommandLine;
using System.Globalization;
using LeakCheck.Analysis;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Commands;

/// <summary><c>leakcheck analyze</c>.</summary>
internal sealed class AnalyzeCommand : ToolCommand
{
    private readonly Terminal output;
    private readonly Terminal error;
    private readonly Option<string> type = Text("--type", "name", "A class, with or without its namespace. Subclasses count too.", required: true);
    private readonly Argument<string> target = new("dump or pid")
    {
        Description = "A dump that includes the heap, or the id of a running .NET process.",
        Validators = { RejectBlanksAndOptions },
    };

    public AnalyzeCommand(Terminal output, Terminal error)
        : base("analyze", "Show what holds the objects of a type, in a dump or a running process.")
    {
        (this.output, this.error) = (output, error);
        Add(target);
        Add(type);
    }

    public override string Notes => """
        A process is paused while its heap is read, and then goes on.

        Examples:
          leakcheck analyze app.dmp --type Editor
          leakcheck analyze 4242 --type Shop.Checkout.Session

        Exit codes:
          0  The heap was read, whether or not it has such objects.
          2  Bad usage, or the heap could not be read.
        """;

    protected override int Run(ParseResult arguments)
    {
        var typeName = arguments.GetRequiredValue(type).Trim();
        var (source, analyze) = Choose(arguments.GetRequiredValue(target), typeName);
        IReadOnlyList<Leak> leaks;
        try
        {
            leaks = error.WithProgress("Reading the heap", _ => analyze());
        }
        catch (HeapUnreadableException exception)
        {
            throw new InputException($"The heap of {source} cannot be read: {exception.Message}");
        }

        foreach (var leak in leaks)
        {
            output.Block(leak.ToString());
            output.Line();
        }

        if (leaks.Count == 0)
            output.Line($"No live object in {source} has the type {typeName}. If you expected one, check the spelling and the letter case.");
        else
            output.Line($"Explained {Wording.Count(leaks.Sum(leak => (long)leak.Count), $"{typeName} object")} in {source}.");
        return ExitCode.Clean;
    }

    /// <summary>A file comes first, so that a dump named by digits never pauses a process.</summary>
    private static (string Source, Func<IReadOnlyList<Leak>> Analyze) Choose(string target, string typeName)
    {
        if (File.Exists(target))
            return (target, () => HeapAnalyzer.AnalyzeDump(target, typeName));
        if (Directory.Exists(target))
            throw new InputException($"{target} is a folder. Name a dump file or a process id.");
        if (!int.TryParse(target, NumberStyles.None, CultureInfo.InvariantCulture, out var process) || process == 0)
            throw new InputException($"The file {target} does not exist, and that is not a process id either.");
        if (process == Environment.ProcessId)
            throw new InputException($"Process {process} is leakcheck itself.");

        return ($"process {process}", () => HeapAnalyzer.AnalyzeProcess(process, typeName));
    }
}
