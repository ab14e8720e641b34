namespace LeakCheck.Tool.Nights;

/// <summary>A line of source. The file is relative to the repository if it lies inside it.</summary>
internal sealed record FileLine(string File, int Line)
{
    public bool IsInRepository => Checkout.Contains(File);

    public static FileLine? Of(string? file, int line) => file is null ? null : new FileLine(file, line);

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}

/// <summary>Where a leak showed.</summary>
/// <param name="Test">The test's name.</param>
/// <param name="Ordinal">Which of the test's checks it was, from 1.</param>
/// <param name="Place">The assertion.</param>
/// <param name="Platform">The runtime and operating system.</param>
internal readonly record struct Sighting(string Test, int Ordinal, FileLine? Place, string? Platform);
