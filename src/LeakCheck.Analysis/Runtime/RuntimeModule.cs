using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>The runtime's library. It has no size, so ClrMD never looks for its file.</summary>
internal sealed class RuntimeModule(ulong start, string path, ModuleKind kind, Func<ModuleInfo?> parse)
    : ModuleInfo(start, path)
{
    public override ModuleKind Kind => kind;

    /// <summary>Puts off parsing the library's headers, which is needless before .NET 10.</summary>
    public static RuntimeModule In(IDataReader process, ulong start, string path, ModuleKind kind) =>
        new(start, path, kind, () => TryCreate(process, start, path));

    public static RuntimeModule Of(ModuleInfo parsed) =>
        new(parsed.ImageBase, parsed.FileName, parsed.Kind, () => parsed);

    public override ulong GetExportSymbolAddress(string symbol) => parse()?.GetExportSymbolAddress(symbol) ?? 0;
}
