namespace LeakCheck.Tool.Files;

/// <summary>The most that the tool reads. <c>docs/reports.md</c> states the same figures.</summary>
internal static class Limits
{
    public const long ResultsFileBytes = 4L << 30;
    public const int RecordBytes = 16 << 20;

    /// <summary>For a baseline or one night of history, which are read whole.</summary>
    public const int DocumentBytes = 64 << 20;

    public const int JsonDepth = 16;

    public static void Require(FileInfo file, string path, long most)
    {
        if (file.Length > most)
            throw new InputException($"{path} is {ByteSize.Format(file.Length)}, over the limit of {ByteSize.Format(most)}.");
    }
}
