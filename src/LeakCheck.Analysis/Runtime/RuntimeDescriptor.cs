using System.Globalization;
using System.Text;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// The description of its native data that the runtime publishes from .NET 10 on. It is JSON, searched as text to save
/// the start-up cost of a JSON library. An earlier runtime has none, and every answer is null.
/// </summary>
internal sealed class RuntimeDescriptor(DacServices dac)
{
    private const int LongestText = 1 << 20;
    private const ulong LengthOffset = 12;
    private const ulong TextOffset = 16;

    private string Json => field ??= Read();

    /// <summary>Finds <c>"type":{…"field":123</c>.</summary>
    public ulong? Offset(string type, string member)
    {
        var start = Json.IndexOf($"\"{type}\":{{", StringComparison.Ordinal);
        return start < 0 ? null : Number(Json.AsSpan(start..(Json.IndexOf('}', start) + 1)), member);
    }

    /// <summary>Finds <c>"name":"0x5"</c>.</summary>
    public ulong? Constant(string name) => Number(Json, name);

    /// <summary>A value stands alone, or first in an array with the name of its type.</summary>
    private static ulong? Number(ReadOnlySpan<char> json, string name)
    {
        var key = $"\"{name}\":";
        var at = json.IndexOf(key, StringComparison.Ordinal);
        if (at < 0)
            return null;

        var rest = json[(at + key.Length)..];
        var text = rest[..rest.IndexOfAny(',', '}')].Trim("[\"");
        var isHex = text.StartsWith("0x", StringComparison.Ordinal);
        var style = isHex ? NumberStyles.HexNumber : NumberStyles.None;
        var digits = isHex ? text[2..] : text;
        return ulong.TryParse(digits, style, CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    /// <summary>The text lies between two zero bytes.</summary>
    private static string ReadFile(string path)
    {
        var file = File.ReadAllBytes(path).AsSpan();
        var inside = file.IndexOf("\"Thread\":{\""u8);
        if (inside < 0)
            return "";

        var text = file[(file[..inside].LastIndexOf((byte)0) + 1)..];
        return Encoding.UTF8.GetString(text[..text.IndexOf((byte)0)]);
    }

    /// <summary>A dump with only the heap lacks the library's constant data, which its file has too.</summary>
    private string Read() => dac.MajorVersion < 10 ? "" : ReadMemory() ?? ReadFile(dac.RuntimePath);

    private string? ReadMemory()
    {
        var header = dac.Module.GetExportSymbolAddress("DotNetRuntimeContractDescriptor");
        if (header == 0)
            return null;

        var text = new byte[Math.Min(dac.Reader.Read<uint>(header + LengthOffset), LongestText)];
        var count = dac.Reader.Read(dac.Reader.ReadPointer(header + TextOffset), text);
        return count > 0 && count == text.Length ? Encoding.UTF8.GetString(text) : null;
    }
}
