using System.Diagnostics;
using System.Runtime.InteropServices;
using LeakCheck.Inspection;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Runtimes;

/// <summary>
/// Replaces the inspector by one whose memory lies at lower addresses than this process's stacks, which otherwise is a
/// matter of chance. Linux maps a new process's memory far down when its stack may grow without limit.
/// </summary>
internal sealed class LowInspector : IDisposable
{
    private const int StackLimit = 3;

    public LowInspector()
    {
        Assert.That(GetLimit(StackLimit, out var usual), Is.Zero);
        EndInspector();
        Assert.That(SetLimit(StackLimit, usual with { Current = usual.Most }), Is.Zero);
        try
        {
            var page = new Page();
            using var anchor = new Anchor(page);
            LeakAssert.Retained(page);
        }
        finally
        {
            _ = SetLimit(StackLimit, usual);
        }
    }

    public void Dispose() => EndInspector();

    private static void EndInspector()
    {
        if (Inspector.ProcessId is not { } id)
            return;

        using var process = Process.GetProcessById(id);
        process.Kill();
        process.WaitForExit();
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out Limit limit);

    [DllImport("libc", EntryPoint = "setrlimit")]
    private static extern int SetLimit(int resource, in Limit limit);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Limit(ulong Current, ulong Most);
}
