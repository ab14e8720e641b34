using System.CommandLine;
using System.Globalization;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Questions;
using LeakCheck.Analysis.Runtime;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Commands;

/// <summary><c>leakcheck analyze</c>.</summary>
internal sealed class AnalyzeCommand : ToolCommand
{
    private const string Survivors = "survivors";
    private const string NoMatch = "no-match";

    private readonly Terminal output;
    private readonly Terminal error;
    private readonly Option<string> type =
        Text("--type", "name", "A class, with or without its namespace. Subclasses count too.", required: true);
    private readonly Option<string> failOn = new("--fail-on")
    {
        Description = $"Exit with 1 if the type has live objects ({Survivors}), or if it has none ({NoMatch}).",
    };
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
        Add(failOn.AcceptOnlyFromAmong(Survivors, NoMatch));
    }

    public override string Notes => """
        A process is paused while its heap is read, and then goes on.

        Examples:
          leakcheck analyze app.dmp --type Editor
          leakcheck analyze 4242 --type Shop.Checkout.Session --fail-on survivors

        Exit codes:
          0  The heap was read. Without --fail-on, it does not matter whether it has such objects.
          1  What --fail-on names is so.
          2  Bad usage, or the heap could not be read. With --fail-on survivors, also a name that no class has.
        """;

    protected override int Run(ParseResult arguments)
    {
        var typeName = arguments.GetRequiredValue(type).Trim();
        var (source, analyze) = Choose(arguments.GetRequiredValue(target), typeName);
        TypeAnalysis analysis;
        try
        {
            analysis = error.WithProgress("Reading the heap", _ => analyze());
        }
        catch (HeapUnreadableException exception)
        {
            throw new InputException($"The heap of {source} cannot be read: {exception.Message}");
        }

        var failure = arguments.GetValue(failOn);
        if (analysis.Leaks.Count > 0)
        {
            Explain(analysis.Leaks, typeName, source);
            return failure == Survivors ? ExitCode.Leaks : ExitCode.Clean;
        }

        var names = new NearNames(typeName, analysis.Classes);
        output.Line($"No live object in {source} has the type {typeName}.");
        if (!names.IsKnown)
        {
            Suggest(names.Suggest());

            // A misspelled name has no survivors either.
            if (failure == Survivors)
                throw new InputException($"There is no verdict on {typeName}, as no loaded class has that name.");
        }

        return failure == NoMatch ? ExitCode.Leaks : ExitCode.Clean;
    }

    private void Explain(IReadOnlyList<Leak> leaks, string typeName, string source)
    {
        foreach (var leak in leaks)
        {
            output.Block(LeakText.Describe(leak, height: int.MaxValue));
            output.Line();
        }

        var objects = Wording.Count(leaks.Sum(leak => (long)leak.Count), $"{typeName} object");
        output.Line($"Explained {objects} in {source}.");
    }

    private void Suggest(List<string> near)
    {
        const string Unknown = "No loaded assembly has a class of that name.";
        output.Line(near.Count > 0
            ? $"{Unknown} Did you mean:"
            : $"{Unknown} Check the spelling. An interface or a static class matches nothing.");
        near.ForEach(name => output.Line($"  {name}"));
    }

    /// <summary>A file comes first, so that a dump named by digits never pauses a process.</summary>
    private static (string Source, Func<TypeAnalysis> Analyze) Choose(string target, string typeName)
    {
        if (File.Exists(target))
            return (target, () => HeapAnalyzer.AnalyzeDump(target, typeName));
        if (Directory.Exists(target))
            throw new InputException($"{target} is a folder. Name a dump file or a process id.");
        if (!int.TryParse(target, NumberStyles.None, CultureInfo.InvariantCulture, out var process) || process == 0)
            throw new InputException($"The file {target} does not exist, and that is not a process id either.");
        if (process == Environment.ProcessId)
            throw new InputException($"Process {process} is leakcheck itself.");

        var guard = new GuardOrders(typeof(AnalyzeCommand).Assembly.Location, Timeout.InfiniteTimeSpan);
        return ($"process {process}", () => HeapAnalyzer.AnalyzeProcess(process, typeName, guard));
    }
}
