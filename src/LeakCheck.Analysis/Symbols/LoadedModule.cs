namespace LeakCheck.Analysis.Symbols;

/// <summary>A module of the process, whose metadata is read only on demand.</summary>
/// <param name="Name">Its assembly's name.</param>
/// <param name="Path">Its file, if it has one.</param>
/// <param name="Open">Returns its code, or null if that cannot be read.</param>
internal sealed record LoadedModule(string Name, string? Path, Func<ModuleCode?> Open);
