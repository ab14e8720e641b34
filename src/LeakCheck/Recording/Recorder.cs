using System.Runtime.CompilerServices;
using LeakCheck.Model;

namespace LeakCheck.Recording;

/// <summary>
/// Receives every finished check and the course of the run, and writes them to the folder that
/// <c>LEAKCHECK_RESULTS</c> names, if any.
/// </summary>
/// <remarks>
/// The run ends when its test framework or VSTest says so. Only where neither has promised to does an orderly exit
/// between tests stand in: VSTest may kill its host before that, and any test can call <c>Environment.Exit</c>.
/// </remarks>
internal static class Recorder
{
    /// <summary>Before .NET 10, SIGTERM leads to an orderly exit with this code.</summary>
    private const int Terminated = 143;

    private static readonly object Gate = new();
    private static ResultsLog? log;
    private static VsTestListener? vsTest;
    private static volatile bool isEndPromised;

    public static event Action<CheckRecord>? Recorded;

    /// <summary>The last chance to record, when it is not the test framework that ends the run.</summary>
    public static event Action? Ending;

    /// <summary>Read each time, because a suite may set the variable in its own setup.</summary>
    private static string? Folder =>
        Environment.GetEnvironmentVariable(ResultsFormat.FolderVariable) is { Length: > 0 } folder ? folder : null;

    public static void Record(CheckRecord record)
    {
        if (Folder is { } folder)
            Write(folder, record);
        Recorded?.Invoke(record);
    }

    /// <summary>Begins the results before any setup runs. The caller promises to call <see cref="EndRun"/>.</summary>
    public static void StartRun()
    {
        isEndPromised = true;
        if (Folder is { } folder)
            Write(folder, null);
    }

    public static void StartTest(string test)
    {
        if (Folder is { } folder)
            Write(folder, new RunEvent(RunMoment.TestStarted, test));
    }

    public static void FinishTest(string test)
    {
        lock (Gate)
            log?.Append(new RunEvent(RunMoment.TestFinished, test));
    }

    public static void EndRun()
    {
        lock (Gate)
            log?.End();
    }

    /// <summary>Apart, so that a process that records nothing loads none of this.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Write(string folder, ResultsLine? line)
    {
        lock (Gate)
        {
            if (log is null)
            {
                AppDomain.CurrentDomain.ProcessExit += (_, _) => OnExit();
                vsTest = VsTestListener.TryStart(Conclude);
            }

            if (log?.Folder != folder)
            {
                // The run goes on in the other file, which answers for it.
                log?.End();
                log?.Dispose();
                log = new ResultsLog(folder);
            }

            log.Append(line);
        }
    }

    private static void OnExit()
    {
        if (!isEndPromised && vsTest is null && Environment.ExitCode != Terminated && log is { IsInTest: false })
            Conclude();
    }

    private static void Conclude()
    {
        Ending?.Invoke();
        EndRun();
    }
}
