namespace LeakCheck.Tool.Baselines;

/// <summary>The leaks that a team has accepted for now.</summary>
internal sealed record Baseline(IReadOnlyList<BaselineEntry> Entries)
{
    public const int Version = 1;

    public static Baseline Empty { get; } = new([]);

    public Notes Notes { get; init; } = new();

    /// <summary>What was passed over in reading it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>One accepted leak. Only the signature is required, so that a person can type an entry.</summary>
internal sealed record BaselineEntry(string Signature)
{
    public string Title { get; init; } = "";

    public string Reason { get; init; } = "";

    public DateOnly? FirstSeen { get; init; }

    /// <summary>A first date that could not be read, as JSON. It is written back as it was typed.</summary>
    public string? UnreadDate { get; init; }

    /// <summary>The tests that showed it, each with which of its checks did.</summary>
    public IReadOnlyDictionary<string, int> Tests { get; init; } = new Dictionary<string, int>();

    public Notes Notes { get; init; } = new();
}

/// <summary>What people added that the tool has no use for and must not lose.</summary>
internal sealed class Notes
{
    /// <summary>Each with its delimiters.</summary>
    public List<string> Comments { get; } = [];

    /// <summary>Keys of their own, such as a ticket or an owner, with the value as JSON.</summary>
    public List<(string Key, string Json)> Keys { get; } = [];
}
