using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// The process behind a <see cref="PauseGuard"/>. Each line of its input lists threads that are about to be suspended,
/// and an empty one says that all run again. The input ends when the pauser does, however that happens.
/// </summary>
internal static class GuardProgram
{
    public const string Argument = "--guard-pauses";
    public const string Ready = "ready";

    /// <summary>Returns false at once unless this process was started as a guard.</summary>
    public static bool TryRun(string[] arguments)
    {
        if (!OperatingSystem.IsWindows() || arguments is not [Argument, var target, var pauser, var milliseconds])
            return false;

        var suspended = Follow(Number(pauser), TimeSpan.FromMilliseconds(Number(milliseconds)));
        suspended.ForEach(thread => Resume(thread, Number(target)));
        return true;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Returns the threads that the pauser left suspended.</summary>
    private static List<uint> Follow(int pauserId, TimeSpan limit)
    {
        // While its handle is open, no other process can get the pauser's id.
        using var pauser = Process.GetProcessById(pauserId);
        _ = pauser.Handle;

        // A pauser that is stopped or deadlocked cannot end itself.
        using var deadline = new Timer(_ => End(pauser));
        var suspended = new List<uint>();
        Console.WriteLine(Ready);
        while (Console.ReadLine() is { } line)
        {
            var isOver = line.Length == 0;
            deadline.Change(isOver ? Timeout.InfiniteTimeSpan : limit, Timeout.InfiniteTimeSpan);
            if (isOver)
                suspended.Clear();
            else
                suspended.AddRange(line.Split(' ').Select(id => uint.Parse(id, CultureInfo.InvariantCulture)));
        }

        return suspended;
    }

    private static void End(Process pauser)
    {
        try
        {
            pauser.Kill();
        }
        catch (Exception exception) when (exception is InvalidOperationException or Win32Exception)
        {
            // It is ending already.
        }
    }

    /// <summary>If the target has ended too, the id may by now be that of another process's thread.</summary>
    private static void Resume(uint id, int target)
    {
        var thread = Win32.OpenThread(Win32.SuspendAndResume | Win32.QueryThread, inherit: 0, id);
        if (thread == 0)
            return;

        if (Win32.GetProcessIdOfThread(thread) == target)
            _ = Win32.ResumeThread(thread);
        _ = Win32.CloseHandle(thread);
    }
}
