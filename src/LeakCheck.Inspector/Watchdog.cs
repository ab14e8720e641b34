using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LeakCheck.Inspector;

/// <summary>
/// Ends this process when a look takes too long, which lets the paused test process run again. On Linux the kernel does
/// it, so that it works even if this process is stopped or its runtime is deadlocked.
/// </summary>
internal sealed unsafe partial class Watchdog : IDisposable
{
    private const int MonotonicClock = 1;
    private const int Kill = 9;

    private static readonly bool IsArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;
    private static readonly int TimerCreate = IsArm ? 107 : 222;
    private static readonly int TimerSetTime = IsArm ? 110 : 223;

    private readonly int? kernelTimer = CreateKernelTimer();
    private Timer? fallback;

    public void Arm(TimeSpan limit)
    {
        if (kernelTimer is { } timer)
        {
            // A struct itimerspec: no interval, then the seconds and nanoseconds until it fires. All zero disarms it.
            var (seconds, ticks) = Math.DivRem(limit.Ticks, TimeSpan.TicksPerSecond);
            var times = stackalloc long[] { 0, 0, seconds, ticks * TimeSpan.NanosecondsPerTick };
            _ = SystemCall(TimerSetTime, timer, 0, (nint)times, 0);
            return;
        }

        fallback ??= new Timer(_ => Process.GetCurrentProcess().Kill());
        fallback.Change(limit == TimeSpan.Zero ? Timeout.InfiniteTimeSpan : limit, Timeout.InfiniteTimeSpan);
    }

    public void Disarm() => Arm(TimeSpan.Zero);

    public void Dispose() => fallback?.Dispose();

    /// <summary>
    /// Calls <c>timer_create</c> by number, since the library that has it differs between distributions.
    /// </summary>
    private static int? CreateKernelTimer()
    {
        var hasKnownNumbers = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;
        if (!OperatingSystem.IsLinux() || !hasKnownNumbers)
            return null;

        // A struct sigevent: a value, the signal, and 0 for "send it to the process".
        var notification = stackalloc int[16];
        new Span<int>(notification, 16).Clear();
        notification[2] = Kill;
        int timer;
        var status = SystemCall(TimerCreate, MonotonicClock, (nint)notification, (nint)(&timer), 0);
        return status == 0 ? timer : null;
    }

    [LibraryImport("libc", EntryPoint = "syscall")]
    private static partial nint SystemCall(nint number, nint first, nint second, nint third, nint fourth);
}
