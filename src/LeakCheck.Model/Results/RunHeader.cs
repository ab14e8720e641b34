namespace LeakCheck.Model;

/// <summary>The first line of a results file: which process wrote it.</summary>
/// <param name="Id">Unique to the file, so that a copy of it is recognised wherever it ends up.</param>
/// <param name="Started">When the process began to record.</param>
internal sealed record RunHeader(string Id, DateTimeOffset Started)
{
    public int Version { get; init; } = ResultsFormat.Version;

    /// <summary>The test project, such as <c>Shop.Tests</c>.</summary>
    public string? Name { get; init; }

    /// <summary>The runtime and platform, such as <c>.NET 10.0.1 linux-x64</c>.</summary>
    public string? Platform { get; init; }

    /// <summary>Where the repository was checked out, which differs between the machines of one night.</summary>
    public string? Root { get; init; }
}
