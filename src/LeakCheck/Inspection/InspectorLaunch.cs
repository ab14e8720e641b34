using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace LeakCheck.Inspection;

/// <summary>Finds the inspector and a runtime for it, and gives it a clean environment.</summary>
internal static class InspectorLaunch
{
    private const string Folder = "leakcheck-inspector";
    private const string Program = "LeakCheck.Inspector.dll";

    private static readonly string[] RuntimeSettings = ["DOTNET_", "COMPlus_", "CORECLR_", "COR_"];

    public static ProcessStartInfo Describe()
    {
        var program = FindProgram();
        var start = new ProcessStartInfo(FindHost())
        {
            ArgumentList = { "exec", program, Environment.ProcessId.ToString(CultureInfo.InvariantCulture) },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            UseShellExecute = false,
            CreateNoWindow = true,

            // The test's current folder may be deleted, or need deleting, while the inspector lives on.
            WorkingDirectory = Path.GetPathRoot(AppContext.BaseDirectory),
        };

        // Startup hooks, profilers, heap limits and the like were meant for the test process.
        foreach (var name in start.Environment.Keys.Where(IsRuntimeSetting).ToList())
            start.Environment.Remove(name);

        // With diagnostics on, the runtime makes sockets in the temp folder that a killed inspector would leave behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";

        // Mapping each page of code twice slows the compiler, and a first look is nearly all compiling.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        return start;
    }

    private static bool IsRuntimeSetting(string name) =>
        Array.Exists(RuntimeSettings, prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));

    private static string FindProgram()
    {
        var assemblyFolder = Path.GetDirectoryName(typeof(InspectorLaunch).Assembly.Location);
        var candidates = PathsIn([AppContext.BaseDirectory, assemblyFolder], Path.Combine(Folder, Program)).ToList();
        var program = candidates.Find(File.Exists);
        if (HostLimits.Current.Obstacle(hasInspector: program is not null) is { } obstacle)
            throw new InspectionException($"LeakCheck could not read the heap: {obstacle}");

        return program ?? throw new InspectionException(
            $"LeakCheck could not read the heap: its inspector is missing from {candidates[0]}. "
            + $"The build copies the {Folder} folder next to the tests. Rebuild, keep that folder when you move "
            + "the tests, and do not exclude the package's build assets.");
    }

    private static string FindHost()
    {
        var name = OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet";
        string?[] folders =
        [
            Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..")),
            Path.GetDirectoryName(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH")),
            Environment.GetEnvironmentVariable("DOTNET_ROOT"),
            .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator),
        ];
        return PathsIn(folders, name).FirstOrDefault(File.Exists) ?? throw new InspectionException(
            "LeakCheck could not read the heap: its inspector needs the `dotnet` command, which is not beside this "
            + "runtime, in DOTNET_ROOT or on the PATH. Install the .NET 8 runtime or a later one, or set DOTNET_ROOT.");
    }

    private static IEnumerable<string> PathsIn(string?[] folders, string file) =>
        folders.Where(folder => !string.IsNullOrEmpty(folder)).Select(folder => Path.Combine(folder!, file));
}
