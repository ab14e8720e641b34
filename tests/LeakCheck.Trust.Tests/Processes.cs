namespace LeakCheck.Trust.Tests;

/// <summary>Watches and mistreats the processes that a test has started.</summary>
internal abstract class Processes
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static Processes Here { get; } = OperatingSystem.IsWindows() ? new WindowsProcesses() : new LinuxProcesses();

    public abstract bool HasExited(int process);

    /// <summary>Whether a reader is holding a thread still.</summary>
    public abstract bool IsPaused(int thread);

    /// <summary>Returns once the process can do nothing more.</summary>
    public abstract void Freeze(int process);

    public abstract void Thaw(int process);

    /// <summary>Ends a process without letting it clean up.</summary>
    public abstract void Kill(int process);

    public abstract List<int> ChildrenOf(int process);

    public void AwaitExit(int process) =>
        Assert.That(SpinWait.SpinUntil(() => HasExited(process), Patience), $"Process {process} is still there.");

    /// <summary>Freezes a reader while it has a thread paused, or returns false if its work ends first.</summary>
    public bool FreezeDuringPause(int reader, int thread, Task work)
    {
        while (!work.IsCompleted)
        {
            if (!IsPaused(thread))
            {
                Thread.Yield();
                continue;
            }

            Freeze(reader);
            if (IsPaused(thread))
                return true;
            Thaw(reader);
        }

        return false;
    }
}
