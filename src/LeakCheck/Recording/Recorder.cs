using System.Runtime.CompilerServices;
using LeakCheck.Model;

namespace LeakCheck.Recording;

/// <summary>Receives every finished check, and writes it to the folder that <c>LEAKCHECK_RESULTS</c> names, if any.</summary>
internal static class Recorder
{
    private static readonly object Gate = new();
    private static ResultsLog? log;

    public static event Action<CheckRecord>? Recorded;

    public static void Record(CheckRecord record)
    {
        // Read each time, because a suite may set the variable in its own setup.
        if (Environment.GetEnvironmentVariable(ResultsFormat.FolderVariable) is { Length: > 0 } folder)
            Write(folder, record);
        Recorded?.Invoke(record);
    }

    /// <summary>Apart, so that a process that records nothing loads none of this.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Write(string folder, CheckRecord record)
    {
        lock (Gate)
        {
            if (log?.Folder != folder)
            {
                log?.Dispose();
                log = new ResultsLog(folder);
            }

            log.Append(record);
        }
    }
}
