using System.Globalization;
using System.Runtime.InteropServices;

namespace LeakCheck.Trust.Tests;

internal sealed class LinuxProcesses : Processes
{
    private const int KillSignal = 9;
    private const int ContinueSignal = 18;
    private const int StopSignal = 19;

    public override bool HasExited(int process) => Status(process) is [] or ["Z" or "X", ..];

    public override bool IsPaused(int thread) => Status(thread) is ["t", ..];

    public override void Freeze(int process)
    {
        Signal(process, StopSignal);
        SpinWait.SpinUntil(() => Status(process) is ["T", ..], Patience);
    }

    public override void Thaw(int process) => Signal(process, ContinueSignal);

    public override void Kill(int process) => Signal(process, KillSignal);

    public override List<int> ChildrenOf(int process) =>
    [
        .. from name in Directory.EnumerateDirectories("/proc").Select(Path.GetFileName)
           where name.All(char.IsAsciiDigit)
           let id = int.Parse(name, CultureInfo.InvariantCulture)
           where Status(id).ElementAtOrDefault(1) == $"{process}"
           select id,
    ];

    /// <summary>The kernel's fields after the name: a letter for the state, the parent and so on.</summary>
    private static string[] Status(int id)
    {
        try
        {
            var status = File.ReadAllText($"/proc/{id}/stat");
            return status[(status.LastIndexOf(')') + 2)..].Split(' ');
        }
        catch (IOException)
        {
            return [];
        }
    }

    private static void Signal(int process, int signal) => Assert.That(SendSignal(process, signal), Is.Zero);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);
}
