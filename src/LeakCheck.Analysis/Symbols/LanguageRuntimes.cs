using LeakCheck.Model;

namespace LeakCheck.Analysis.Symbols;

/// <summary>The libraries that come with Visual Basic and F#. Release 0.1.0 took them for the user's code.</summary>
internal static class LanguageRuntimes
{
    public static IReadOnlyList<string> Assemblies { get; } =
        ["Microsoft.VisualBasic", "Microsoft.VisualBasic.Core", FSharpNames.CoreAssembly];
}
