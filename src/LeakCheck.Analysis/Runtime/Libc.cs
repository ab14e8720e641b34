using System.Runtime.InteropServices;

namespace LeakCheck.Analysis.Runtime;

/// <summary>The Linux calls that pause a process and read it.</summary>
internal static unsafe partial class Libc
{
    public const int NotPermitted = 1;
    public const int NoSuchProcess = 3;
    public const int Interrupted = 4;

    public const int Detach = 17;
    public const int GetRegisterSet = 0x4204;
    public const int Seize = 0x4206;
    public const int Interrupt = 0x4207;

    public const int AnyThread = 0x4000_0000;

    [LibraryImport("libc", EntryPoint = "ptrace", SetLastError = true)]
    public static partial nint Ptrace(int request, int thread, nint address, nint data);

    [LibraryImport("libc", EntryPoint = "waitpid", SetLastError = true)]
    public static partial int WaitFor(int thread, int* status, int options);

    [LibraryImport("libc", EntryPoint = "process_vm_readv", SetLastError = true)]
    public static partial nint ReadProcess(
        int process, Block* local, nuint localCount, Block* remote, nuint remoteCount, nuint flags);

    /// <summary>A <c>struct iovec</c>.</summary>
    public readonly record struct Block(nint Start, nint Length);
}
