using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LeakCheck.Ui;

/// <summary>The calling thread's queue of window messages.</summary>
[StackTraceHidden]
internal static class MessageQueue
{
    private const string User32 = "user32.dll";
    private const uint Remove = 1;
    private const uint Quit = 0x12;

    /// <summary>Unlike <c>Application.DoEvents</c>, this also ends if each message is followed by another.</summary>
    public static void Run(TimeSpan limit)
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < limit && PeekMessageW(out var message, window: 0, first: 0, last: 0, Remove) != 0)
        {
            if (message.Id == Quit)
            {
                // It is for the loop that the test runs in.
                PostQuitMessage((int)message.WParam);
                return;
            }

            _ = TranslateMessage(in message);
            _ = DispatchMessageW(in message);
        }
    }

    [DllImport(User32), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern int PeekMessageW(out WindowMessage message, nint window, uint first, uint last, uint removal);

    [DllImport(User32), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern int TranslateMessage(in WindowMessage message);

    [DllImport(User32), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern nint DispatchMessageW(in WindowMessage message);

    [DllImport(User32), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern void PostQuitMessage(int exitCode);

    /// <summary>Windows' <c>MSG</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct WindowMessage(
        nint Window, uint Id, nint WParam, nint LParam, uint Time, int X, int Y, uint Reserved);
}
