using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Commands;

/// <summary>The <c>leakcheck</c> command line.</summary>
internal static class Cli
{
    private const string Name = "leakcheck";

    private const string GeneralNotes = $"""
        To record results, run the tests with {ResultsFormat.FolderVariable} set to the absolute path of a folder.
        For examples and exit codes: {Name} <command> --help
        """;

    public static int Run(string[] arguments, Terminal output, Terminal error)
    {
        ToolCommand[] commands =
            [new ReportCommand(output, error), new AcceptCommand(output, error), new AnalyzeCommand(output, error)];

        // RootCommand would take its name from the assembly.
        var root = new Command(Name, "Reports which leaks are new, known and fixed, and explains what holds an object.")
        {
            new HelpOption { Action = new HelpWithNotes() },
            new VersionOption(),
        };
        foreach (var command in commands)
            root.Add(command);

        // Without response files, a folder's name may start with @.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(arguments is [] ? ["--help"] : arguments, parsing);
        if (parsed.Action is ParseErrorAction or null)
        {
            foreach (var mistake in parsed.Errors)
                error.Fail(mistake.Message);
            var subcommand = parsed.CommandResult.Command is ToolCommand used ? used.Name + " " : "";
            error.Line($"See: {Name} {subcommand}--help");
            return ExitCode.NoVerdict;
        }

        try
        {
            var invocation = new InvocationConfiguration
            {
                Output = output.Writer,
                Error = error.Writer,
                EnableDefaultExceptionHandler = false,
            };
            var code = parsed.Invoke(invocation);
            return arguments is [] ? ExitCode.NoVerdict : code;
        }
        catch (Exception exception) when (IsInputFault(exception))
        {
            error.Fail(exception.Message);
            return ExitCode.NoVerdict;
        }
        catch (Exception exception)
        {
            // The default would be exit code 1, which says that there is a verdict.
            error.Fail("leakcheck has a bug. Please report it with the following.");
            error.Block(exception.ToString());
            return ExitCode.NoVerdict;
        }
    }

    public static bool IsInputFault(Exception exception) =>
        exception is InputException or IOException or UnauthorizedAccessException;

    private sealed class HelpWithNotes : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = new HelpAction().Invoke(parseResult);
            var notes = (parseResult.CommandResult.Command as ToolCommand)?.Notes ?? GeneralNotes;
            parseResult.InvocationConfiguration.Output.WriteLine(notes);
            return code;
        }
    }
}
