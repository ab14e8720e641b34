using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LeakCheck.Trust.Tests;

internal sealed class WindowsProcesses : Processes
{
    private const uint Terminate = 0x1;
    private const uint SuspendAndResume = 0x800;
    private const uint QueryProcess = 0x1000;
    private const uint Synchronize = 0x10_0000;
    private const uint QueryThread = 0x40;

    private const int BasicInformation = 0;
    private const int SuspendCount = 35;

    /// <summary>The last of the six words of a process's basic information.</summary>
    private const int ParentIndex = 5;

    public override bool HasExited(int process)
    {
        using var handle = OpenProcess(Synchronize, false, process);
        return handle.IsInvalid || WaitForSingleObject(handle, 0) == 0;
    }

    public override bool IsPaused(int thread)
    {
        using var handle = OpenThread(QueryThread, false, thread);
        Assert.That(NtQueryInformationThread(handle, SuspendCount, out var count, sizeof(int), 0), Is.Zero);
        return count > 0;
    }

    public override void Freeze(int process)
    {
        using var handle = OpenProcess(SuspendAndResume, false, process);
        Assert.That(NtSuspendProcess(handle), Is.Zero);
    }

    public override void Thaw(int process)
    {
        using var handle = OpenProcess(SuspendAndResume, false, process);
        Assert.That(NtResumeProcess(handle), Is.Zero);
    }

    public override void Kill(int process)
    {
        using var handle = OpenProcess(Terminate, false, process);
        Assert.That(TerminateProcess(handle, 1));
    }

    /// <summary>A console program also has a console host as its child.</summary>
    public override List<int> ChildrenOf(int process) =>
        [.. Process.GetProcessesByName("dotnet").Select(child => child.Id).Where(id => ParentOf(id) == process)];

    private static nint ParentOf(int process)
    {
        using var handle = OpenProcess(QueryProcess, false, process);
        var words = new nint[ParentIndex + 1];
        _ = NtQueryInformationProcess(handle, BasicInformation, words, words.Length * nint.Size, 0);
        return words[ParentIndex];
    }

    [DllImport("kernel32")]
    private static extern SafeProcessHandle OpenProcess(uint access, bool inherit, int process);

    [DllImport("kernel32")]
    private static extern SafeWaitHandle OpenThread(uint access, bool inherit, int thread);

    [DllImport("kernel32")]
    private static extern bool TerminateProcess(SafeProcessHandle process, uint exitCode);

    [DllImport("kernel32")]
    private static extern uint WaitForSingleObject(SafeProcessHandle process, uint milliseconds);

    [DllImport("ntdll")]
    private static extern int NtSuspendProcess(SafeProcessHandle process);

    [DllImport("ntdll")]
    private static extern int NtResumeProcess(SafeProcessHandle process);

    [DllImport("ntdll")]
    private static extern int NtQueryInformationThread(
        SafeWaitHandle thread, int kind, out int value, int size, nint written);

    [DllImport("ntdll")]
    private static extern int NtQueryInformationProcess(
        SafeProcessHandle process, int kind, [Out] nint[] words, int size, nint written);
}
