using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

namespace LeakCheck.Trust.Tests;

/// <summary>A test process of our own to mistreat, in a copy of its folder and with a temp folder of its own.</summary>
internal sealed class Host : IDisposable
{
    public const int Kill = 9;
    public const int Continue = 18;
    public const int Stop = 19;

    private const UnixFileMode Readable = (UnixFileMode)0b111_101_101;

    /// <summary>Only a hang takes this long.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("leakcheck-trust-");
    private Process? process;

    public Host()
    {
        var built = typeof(Host).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "HostFolder").Value!;
        foreach (var file in Directory.EnumerateFiles(built, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(Path.Combine(Folder, Path.GetRelativePath(built, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }

        root.UnixFileMode = Readable;
        Directory.CreateDirectory(Temp).UnixFileMode = (UnixFileMode)0b111_111_111;
    }

    public string Folder => Path.Combine(root.FullName, "bin");

    public string Program => Path.Combine(Folder, "LeakCheck.Trust.Host.dll");

    public string Temp => Path.Combine(root.FullName, "tmp");

    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>Whether to run as <c>nobody</c> when the tests run as root.</summary>
    public bool IsUnprivileged { get; init; }

    public int Id => Process.Id;

    public int InspectorId => int.Parse(Ask("inspector"), CultureInfo.InvariantCulture);

    private Process Process => process ??= Start();

    /// <summary>The kernel's letter for a process's state, or null if it has exited.</summary>
    public static char? StateOf(int id)
    {
        try
        {
            var status = File.ReadAllText($"/proc/{id}/stat");
            return status[status.LastIndexOf(')') + 2] is var state and not ('Z' or 'X') ? state : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public static void AwaitExit(int id) => Assert.That(SpinWait.SpinUntil(() => StateOf(id) is null, Patience), $"Process {id} is still there.");

    public static void Signal(int id, int signal) => Assert.That(SendSignal(id, signal), Is.Zero);

    public Task<string?> Send(string command)
    {
        Process.StandardInput.WriteLine(command);
        return Process.StandardOutput.ReadLineAsync().WaitAsync(Patience);
    }

    public string Ask(string command) => Send(command).Result ?? "the host has exited";

    /// <summary>Stops the inspector at a moment when it has this process paused, and returns the pending reply.</summary>
    public (int Inspector, Task<string?> Reply) FreezeInspectorDuring(string command)
    {
        Ask("grow");
        Ask("clean");
        var inspector = InspectorId;
        while (true)
        {
            var reply = Send(command);
            while (!reply.IsCompleted && StateOf(Id) != 't')
                Thread.Yield();
            Signal(inspector, Stop);
            SpinWait.SpinUntil(() => StateOf(inspector) == 'T', Patience);
            if (StateOf(Id) == 't')
                return (inspector, reply);

            Signal(inspector, Continue);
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
        var inspector = Ask("inspector");
        Process.StandardInput.Close();
        AwaitExit(Id);
        if (inspector != "none")
            AwaitExit(int.Parse(inspector, CultureInfo.InvariantCulture));
        Assert.That(Directory.GetFileSystemEntries(Temp), Is.Empty);
    }

    public void Dispose()
    {
        process?.Kill(entireProcessTree: true);
        process?.Dispose();
        root.Delete(recursive: true);
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private Process Start()
    {
        string[] dropPrivileges = IsUnprivileged && Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : [];
        string[] command = [.. dropPrivileges, Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet")), Program];
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true, WorkingDirectory = Folder };
        start.Environment["TMPDIR"] = Temp;
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }
}
