using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;

namespace LeakCheck.Trust.Tests;

/// <summary>A test process of our own to mistreat, in a copy of its folder and with a temp folder of its own.</summary>
internal sealed class Host : IDisposable
{
    private const UnixFileMode Readable = (UnixFileMode)0b111_101_101;

    private static readonly Processes Processes = Processes.Here;

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("leakcheck-trust-");
    private Process? process;

    public Host()
    {
        var built = Path.GetDirectoryName(Built("LeakCheck.Trust.Host"))!;
        foreach (var file in Directory.EnumerateFiles(built, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(Path.Combine(Folder, Path.GetRelativePath(built, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }

        var temp = Directory.CreateDirectory(Temp);
        if (OperatingSystem.IsWindows())
            return;

        root.UnixFileMode = Readable;
        temp.UnixFileMode = (UnixFileMode)0b111_111_111;
    }

    /// <summary>The folder of the .NET that runs the tests.</summary>
    public static string Installed { get; } = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());

    /// <summary>The folder of the .NET to run on.</summary>
    public string Installation { get; init; } = Installed;

    public string Command => Path.Combine(Installation, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");

    public string Folder => Path.Combine(root.FullName, "bin");

    public string Program => Path.Combine(Folder, "LeakCheck.Trust.Host.dll");

    public string Temp => Path.Combine(root.FullName, "tmp");

    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>Whether to run as <c>nobody</c> when the tests run as root.</summary>
    public bool IsUnprivileged { get; init; }

    public int Id => Process.Id;

    public int InspectorId => int.Parse(Ask("inspector"), CultureInfo.InvariantCulture);

    /// <summary>The system's id of the thread that makes the checks.</summary>
    public int MainThread => int.Parse(Ask("thread"), CultureInfo.InvariantCulture);

    private Process Process => process ??= Start();

    /// <summary>The path of a program that was built with these tests.</summary>
    public static string Built(string name) => Path.GetFullPath(
        typeof(Host).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(path => path.Key == name).Value!);

    public Task<string?> Send(string command)
    {
        Process.StandardInput.WriteLine(command);
        return Process.StandardOutput.ReadLineAsync().WaitAsync(Processes.Patience);
    }

    public string Ask(string command) => Send(command).Result ?? "the host has exited";

    /// <summary>Stops the inspector while it has this process paused, and returns the pending reply.</summary>
    public (int Inspector, Task<string?> Reply) FreezeInspectorDuring(string command, bool growsHeap = true)
    {
        if (growsHeap)
            Ask("grow");
        Ask("clean");
        var (inspector, thread) = (InspectorId, MainThread);
        while (true)
        {
            var reply = Send(command);
            if (Processes.FreezeDuringPause(inspector, thread, reply))
                return (inspector, reply);
            reply.Wait();
        }
    }

    public void AssertJudgesRightly()
    {
        Assert.That(Ask("clean"), Is.EqualTo("passed"));
        Assert.That(Ask("leak"), Does.StartWith("LeakException").And.Contain("static Commands.Kept"));
    }

    /// <summary>Ends the process as a test run ends, and makes sure that nothing is left of it.</summary>
    public void AssertLeavesNothing()
    {
        var family = Family();
        Process.StandardInput.Close();
        family.ForEach(Processes.AwaitExit);
        Assert.That(Directory.GetFileSystemEntries(Temp), Is.Empty);
    }

    public void Dispose()
    {
        // Windows deletes no file that a process still has open.
        var family = process is null ? [] : Family();
        process?.Kill(entireProcessTree: true);
        family.ForEach(Processes.AwaitExit);
        process?.Dispose();
        root.Delete(recursive: true);
    }

    /// <summary>This process, its inspector and that one's guard.</summary>
    private List<int> Family()
    {
        var children = Process.HasExited ? [] : Processes.ChildrenOf(Id);
        return [Id, .. children, .. children.SelectMany(Processes.ChildrenOf)];
    }

    private Process Start()
    {
        string[] asNobody = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];
        string[] command = [.. IsUnprivileged && Environment.IsPrivilegedProcess ? asNobody : [], Command, Program];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            WorkingDirectory = Folder,
            Environment = { ["TMPDIR"] = Temp, ["TMP"] = Temp },
        };
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }
}
