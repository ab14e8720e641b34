namespace LeakCheck.Tool.Commands;

/// <summary>What a CI job acts on.</summary>
internal static class ExitCode
{
    public const int Clean = 0;

    public const int Leaks = 1;

    /// <summary>Bad usage, unreadable input, or results that are missing. It outranks <see cref="Leaks"/>.</summary>
    public const int NoVerdict = 2;
}
