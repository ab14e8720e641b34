namespace LeakCheck.Tool.Nights;

/// <summary>The checks that could not be made for one cause.</summary>
internal sealed class UnmadeCheck(string message)
{
    public string Message => message;

    public long Count { get; private set; }

    public SortedSet<string> Tests { get; } = new(StringComparer.Ordinal);

    /// <summary>What stays the same when a message recurs with other process ids, counts and call sites.</summary>
    public static string CauseOf(string message) =>
        string.Concat(Wording.FirstLine(message).Where(c => !char.IsAsciiDigit(c)));

    public void Add(string test)
    {
        Count++;
        Tests.Add(test);
    }
}
