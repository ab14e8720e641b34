using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Win32.SafeHandles;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Holds every thread of a process still. Suspending only asks a thread to stop, and reading its registers waits until
/// it has, so all are read before any memory is. Threads are suspended one by one because resuming a whole process
/// would also start a thread that was created suspended in the meantime.
/// </summary>
internal sealed unsafe class WindowsPause(SafeProcessHandle process, PauseGuard guard) : IDisposable
{
    private const uint Access = Win32.SuspendAndResume | Win32.GetContext | Win32.QueryThread;
    private const int ContextAlignment = 16;

    private static readonly bool IsArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    private readonly List<nint> handles = [];
    private readonly List<nint> suspended = [];
    private readonly HashSet<uint> tried = [];
    private readonly Dictionary<uint, byte[]> registers = [];

    public void Begin()
    {
        // A thread may start another before it stops, so the list is read until it has nothing new.
        for (var fresh = FreshThreads(); fresh.Count > 0; fresh = FreshThreads())
            Stop(fresh);
    }

    public bool CopyRegisters(uint thread, Span<byte> context)
    {
        if (!registers.TryGetValue(thread, out var saved))
            return false;

        context.Clear();
        saved.AsSpan(0, Math.Min(saved.Length, context.Length)).CopyTo(context);
        return true;
    }

    public void Dispose()
    {
        registers.Clear();
        suspended.ForEach(thread => _ = Win32.ResumeThread(thread));
        suspended.Clear();
        guard.StandDown();
        handles.ForEach(thread => _ = Win32.CloseHandle(thread));
        handles.Clear();
    }

    private static byte[]? ReadRegisters(nint thread)
    {
        var size = IsArm ? Arm64Context.Size : AMD64Context.Size;
        var room = stackalloc byte[size + ContextAlignment];
        var context = room + (ContextAlignment - ((nuint)room % ContextAlignment));
        if (IsArm)
            ((Arm64Context*)context)->ContextFlags = Arm64Context.ContextControl | Arm64Context.ContextInteger;
        else
            ((AMD64Context*)context)->ContextFlags = AMD64Context.ContextControl | AMD64Context.ContextInteger;

        return Win32.GetThreadContext(thread, context) == 0 ? null : new Span<byte>(context, size).ToArray();
    }

    private Dictionary<uint, nint> FreshThreads()
    {
        var fresh = new Dictionary<uint, nint>();
        for (var thread = After(0); thread != 0; thread = After(thread))
        {
            handles.Add(thread);
            var id = Win32.GetThreadId(thread);
            if (!tried.Contains(id))
                fresh[id] = thread;
        }

        tried.UnionWith(fresh.Keys);
        return fresh;
    }

    private nint After(nint thread) => Win32.OpenNextThread(process, thread, Access, 0, 0, out var next) < 0 ? 0 : next;

    /// <summary>A thread that does not stop gets no registers, so a managed one makes the moment unsteady.</summary>
    private void Stop(Dictionary<uint, nint> threads)
    {
        guard.Watch(threads.Keys);
        var stopping = new List<uint>();
        foreach (var (id, thread) in threads)
        {
            if (Win32.SuspendThread(thread) < 0)
                continue;

            suspended.Add(thread);
            stopping.Add(id);
        }

        foreach (var id in stopping)
        {
            if (ReadRegisters(threads[id]) is { } context)
                registers[id] = context;
        }
    }
}
