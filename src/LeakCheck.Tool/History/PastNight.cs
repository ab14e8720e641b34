using System.Text.Json.Serialization;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.History;

/// <summary>The totals of one night: a point of the trend.</summary>
internal sealed record PastNight
{
    public const int CurrentVersion = 1;

    public required int Version { get; init; }

    public required DateTimeOffset Time { get; init; }

    /// <summary>The ids of the results files, by which a second report of the same night is recognised.</summary>
    public required IReadOnlyList<string> Runs { get; init; }

    public required long Checks { get; init; }

    public required int New { get; init; }

    public required int Known { get; init; }

    public required int Fixed { get; init; }

    public required bool Incomplete { get; init; }
}

/// <summary>A leak that was seen and has not been shown to be fixed.</summary>
internal sealed record OpenLeak
{
    public required string Signature { get; init; }

    public required string Title { get; init; }

    public required DateOnly FirstSeen { get; init; }

    public required DateOnly LastSeen { get; init; }

    /// <summary>The tests that showed it, each with which of its checks did.</summary>
    public required IReadOnlyDictionary<string, int> Tests { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, WriteIndented = true, MaxDepth = Limits.JsonDepth)]
[JsonSerializable(typeof(IReadOnlyList<OpenLeak>))]
[JsonSerializable(typeof(PastNight))]
internal sealed partial class HistoryJson : JsonSerializerContext;
