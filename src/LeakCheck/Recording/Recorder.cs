using LeakCheck.Model;

namespace LeakCheck.Recording;

/// <summary>Receives every finished check.</summary>
internal static class Recorder
{
    public static event Action<CheckRecord>? Recorded;

    public static void Record(CheckRecord record) => Recorded?.Invoke(record);
}
