namespace LeakCheck.Tool.Files;

/// <summary>The most that the tool reads. <c>docs/reports.md</c> states the same figures.</summary>
internal static class Limits
{
    /// <summary>For a results file, or the open leaks of a night in the history.</summary>
    public const long StreamedFileBytes = 4L << 30;

    public const int RecordBytes = 16 << 20;

    /// <summary>For a baseline or the totals of a night, which are read whole.</summary>
    public const int DocumentBytes = 64 << 20;

    public const int JsonDepth = 16;

    public static void Require(FileInfo file, string path, long most)
    {
        if (file.Length > most)
        {
            throw new InputException(
                $"{path} is {ByteSize.Format(file.Length)}, over the limit of {ByteSize.Format(most)}.");
        }
    }
}
