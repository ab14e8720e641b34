using System.Reflection;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Runtime;

/// <summary>The file of a runtime's debugging library, and the file and version of that runtime.</summary>
internal sealed record DacFile(string Location, string RuntimePath, Version Version)
{
    private const string CoreLibraryName = "System.Private.CoreLib.dll";

    private static readonly string[] RuntimeNames = ["libcoreclr.so", "coreclr.dll", "libcoreclr.dylib"];

    private static string Name
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return "mscordaccore.dll";
            return OperatingSystem.IsMacOS() ? "libmscordaccore.dylib" : "libmscordaccore.so";
        }
    }

    public static bool IsRuntime(string path) =>
        RuntimeNames.Contains(TraceText.FileName(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>It must be the very build that the target ran: the one beside it, or an installed copy.</summary>
    /// <param name="runtimePath">The runtime's library, as the target's operating system names it.</param>
    public static DacFile For(string runtimePath)
    {
        var runtimeName = TraceText.FileName(runtimePath);
        var beside = runtimePath[..^runtimeName.Length].TrimEnd('/', '\\');
        var installed = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", TraceText.FileName(beside));
        string[] needed = [Name, CoreLibraryName, runtimeName];
        foreach (var folder in new[] { beside, installed })
        {
            if (!Array.TrueForAll(needed, file => File.Exists(Path.Combine(folder, file))))
                continue;

            var version = AssemblyName.GetAssemblyName(Path.Combine(folder, CoreLibraryName)).Version!;
            return new DacFile(Path.Combine(folder, Name), Path.Combine(folder, runtimeName), version);
        }

        throw new HeapUnreadableException(
            $"its runtime is not installed here: {Name} is not in {beside}. "
            + "Install that exact .NET version, on the same operating system and processor.");
    }
}
