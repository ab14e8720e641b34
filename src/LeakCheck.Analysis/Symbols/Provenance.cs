using System.Text.Json;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// Tells the user's modules from packages by what the build recorded: the <c>deps.json</c> beside a module says whether
/// it came from a project. No name is consulted, so a library that nobody has heard of is still a library.
/// </summary>
internal static class Provenance
{
    /// <summary>A package's files for one system lie in <c>runtimes/win/lib/net8.0</c>.</summary>
    private const int MostFoldersUp = 5;

    private static readonly Dictionary<string, Dictionary<string, string>> Folders = [];

    /// <param name="path">The module's file. One that has none was loaded or emitted by the user.</param>
    /// <param name="code">Opens the module, which is needed only if the build does not settle it.</param>
    public static bool IsUsers(string? path, Func<ModuleCode?> code)
    {
        if (!File.Exists(path))
            return code()?.Symbols is not null;

        return KindOf(path) switch
        {
            "project" => true,
            "package" or "runtimepack" => HasPdb(path) && HasSourceAtHand(code()),
            _ => code()?.Symbols is not null,
        };
    }

    private static bool HasPdb(string path) => File.Exists(Path.ChangeExtension(path, ".pdb"));

    private static bool HasSourceAtHand(ModuleCode? module) => module?.Symbols is { } symbols
        && symbols.Documents.Take(8).Any(file => File.Exists(symbols.GetString(symbols.GetDocument(file).Name)));

    private static string? KindOf(string path)
    {
        var folder = Path.GetDirectoryName(path);
        for (var level = 0; folder is not null && level < MostFoldersUp; level++)
        {
            lock (Folders)
            {
                var kinds = Folders.GetOrAdd(folder, ReadFolder);
                if (kinds.TryGetValue(Path.GetFileName(path), out var kind))
                    return kind;
            }

            folder = Path.GetDirectoryName(folder);
        }

        return null;
    }

    private static Dictionary<string, string> ReadFolder(string folder)
    {
        var kinds = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        try
        {
            foreach (var file in Directory.EnumerateFiles(folder, "*.deps.json"))
                Read(file, kinds);
        }
        catch (Exception exception) when (MeansBadFile(exception))
        {
            // A module that no readable file lists is judged by its symbols.
        }

        return kinds;
    }

    private static bool MeansBadFile(Exception exception) => exception is IOException or UnauthorizedAccessException
        or JsonException or KeyNotFoundException or InvalidOperationException;

    private static void Read(string file, Dictionary<string, string> kinds)
    {
        using var stream = File.OpenRead(file);
        using var document = JsonDocument.Parse(stream);
        var libraries = document.RootElement.GetProperty("libraries");
        var targets = document.RootElement.GetProperty("targets").EnumerateObject();
        foreach (var library in targets.SelectMany(target => target.Value.EnumerateObject()))
        {
            var kind = libraries.GetProperty(library.Name).GetProperty("type").GetString() ?? "";
            var groups = library.Value.EnumerateObject().Where(group => group.Name is "runtime" or "runtimeTargets");
            foreach (var asset in groups.SelectMany(group => group.Value.EnumerateObject()))
                kinds.TryAdd(Path.GetFileName(asset.Name), kind);
        }
    }
}
