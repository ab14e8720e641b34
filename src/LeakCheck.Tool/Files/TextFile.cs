using System.Text;

namespace LeakCheck.Tool.Files;

/// <summary>Reads a file that a person may have saved from any editor.</summary>
internal static class TextFile
{
    /// <summary>
    /// Returns the text as UTF-8, without a byte-order mark and with <c>\n</c> for every line ending.
    /// </summary>
    public static byte[] ReadAsUtf8(string path)
    {
        Limits.Require(new FileInfo(path), path, Limits.DocumentBytes);
        var bytes = File.ReadAllBytes(path);
        var encoding = Detect(bytes);
        try
        {
            var text = encoding.GetString(bytes).TrimStart('\uFEFF');
            return Encoding.UTF8.GetBytes(text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n'));
        }
        catch (DecoderFallbackException exception)
        {
            // A legacy code page cannot be told from its bytes, and a wrong guess would be written back as garbled
            // reasons.
            var line = bytes.AsSpan(0, Math.Clamp(exception.Index, 0, bytes.Length)).Count((byte)'\n') + 1;
            throw InputException.At(
                path, line, $"the text is not valid {encoding.WebName.ToUpperInvariant()}. Save the file as UTF-8.");
        }
    }

    /// <summary>
    /// Without a byte-order mark, the zeros around the first character tell, since JSON opens with ASCII.
    /// </summary>
    private static Encoding Detect(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] =>
            new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] =>
            new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] =>
            new UnicodeEncoding(bigEndian: false, byteOrderMark: false, throwOnInvalidBytes: true),
        [0xFE, 0xFF, ..] or [0, not 0, ..] =>
            new UnicodeEncoding(bigEndian: true, byteOrderMark: false, throwOnInvalidBytes: true),
        _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true),
    };
}
