using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LeakCheck.Analysis.Runtime;

/// <summary>The Windows calls that pause a process and read it.</summary>
internal static unsafe partial class Win32
{
    public const int AccessDenied = 5;
    public const int InvalidParameter = 87;

    public const uint ReadMemory = 0x10;
    public const uint QueryProcess = 0x400;

    public const uint SuspendAndResume = 0x2;
    public const uint GetContext = 0x8;
    public const uint QueryThread = 0x40;

    [LibraryImport("kernel32", SetLastError = true)]
    public static partial SafeProcessHandle OpenProcess(uint access, int inherit, int process);

    [LibraryImport("kernel32")]
    public static partial int IsWow64Process(SafeProcessHandle process, out int is32Bit);

    [LibraryImport("kernel32")]
    public static partial int ReadProcessMemory(
        SafeProcessHandle process, ulong address, byte* buffer, nint length, out nint read);

    [LibraryImport("kernel32", EntryPoint = "K32EnumProcessModules")]
    public static partial int ListModules(SafeProcessHandle process, nint* modules, int bytes, out int needed);

    [LibraryImport("kernel32", EntryPoint = "K32GetModuleFileNameExW")]
    public static partial int GetModuleFileName(SafeProcessHandle process, nint module, char* name, int length);

    /// <summary>The documented way to list threads lists those of every process, which takes milliseconds.</summary>
    [LibraryImport("ntdll", EntryPoint = "NtGetNextThread")]
    public static partial int OpenNextThread(
        SafeProcessHandle process, nint previous, uint access, uint attributes, uint flags, out nint next);

    [LibraryImport("kernel32")]
    public static partial nint OpenThread(uint access, int inherit, uint thread);

    [LibraryImport("kernel32")]
    public static partial uint GetThreadId(nint thread);

    [LibraryImport("kernel32")]
    public static partial int GetProcessIdOfThread(nint thread);

    [LibraryImport("kernel32")]
    public static partial int SuspendThread(nint thread);

    [LibraryImport("kernel32")]
    public static partial int ResumeThread(nint thread);

    [LibraryImport("kernel32")]
    public static partial int GetThreadContext(nint thread, byte* context);

    [LibraryImport("kernel32")]
    public static partial int CloseHandle(nint handle);
}
