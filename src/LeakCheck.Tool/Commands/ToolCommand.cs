using System.CommandLine;
using System.CommandLine.Parsing;

namespace LeakCheck.Tool.Commands;

/// <summary>A subcommand, with what its help says after the options.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description)
        : base(name, description) => SetAction(Run);

    /// <summary>Examples and exit codes.</summary>
    public abstract string Notes { get; }

    protected static Argument<string[]> Folders() => new("folder")
    {
        Description = $"Folders that {ResultsFormat.FolderVariable} named, one for each shard. "
            + "Subfolders are searched too.",
        Arity = ArgumentArity.OneOrMore,
        Validators = { RejectBlanksAndOptions },
    };

    protected static Option<string> Text(string name, string valueName, string description, bool required = false) =>
        new(name)
        {
            HelpName = valueName,
            Description = description,
            Required = required,
            Validators = { RejectBlanksAndOptions },
        };

    /// <summary>
    /// An unset variable in a script leaves a blank, and the parser takes a misspelled option for a value.
    /// </summary>
    protected static void RejectBlanksAndOptions(SymbolResult result)
    {
        foreach (var value in result.Tokens.Select(token => token.Value))
        {
            if (string.IsNullOrWhiteSpace(value))
                result.AddError($"The value of {(result as OptionResult)?.Option.Name ?? "an argument"} is empty.");
            else if (value.StartsWith("--", StringComparison.Ordinal))
                result.AddError($"There is no option {value}.");
        }
    }

    protected abstract int Run(ParseResult arguments);
}
