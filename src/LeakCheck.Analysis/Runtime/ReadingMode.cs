using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Chooses between reading a paused process and reading a dump of it.</summary>
internal static class ReadingMode
{
    private const string Variable = "LEAKCHECK_INSPECTOR_MODE";
    private const string Dump = "dump";

    /// <summary>Only a signed program may read a process on macOS. Linux can be told to take the same way.</summary>
    /// <exception cref="HeapUnreadableException">The variable asks for what cannot be done.</exception>
    public static bool UsesDumps() => Environment.GetEnvironmentVariable(Variable) switch
    {
        null or "" => !OperatingSystem.IsLinux() && !OperatingSystem.IsWindows(),
        Dump when !OperatingSystem.IsWindows() => true,
        Dump => throw new HeapUnreadableException($"{Variable} is \"{Dump}\", which Windows does not allow. Unset it."),
        var other => throw new HeapUnreadableException($"{Variable} is \"{other}\". Set it to {Dump}, or unset it."),
    };
}
