namespace LeakCheck.Tool.Files;

/// <summary>
/// Something that the user gave cannot be used. The message is complete: it names the place and the cause.
/// </summary>
internal sealed class InputException(string message) : Exception(message)
{
    public static InputException At(string path, long line, string problem) => new($"{path}, line {line}: {problem}");
}
