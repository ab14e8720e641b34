using System.Buffers.Binary;
using System.Text;

namespace LeakCheck.Model;

/// <summary>Length-prefixed messages on a pipe, and the primitives inside them.</summary>
internal static class Frames
{
    /// <summary>
    /// Opens every frame. It changes with the layout of any message, so that stray output or an inspector from another
    /// release is an error rather than a misread verdict.
    /// </summary>
    private const uint Magic = 0x01_4B_43_4C;

    private const int LongestManagedBody = 16 << 10;

    public static void Send(Stream stream, ReadOnlySpan<byte> frame)
    {
        stream.Write(frame);
        stream.Flush();
    }

    public static ArraySegment<byte> Pack(Action<BinaryWriter> write)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer, Encoding.UTF8);
        writer.Write(Magic);
        writer.Write(0);
        write(writer);
        BinaryPrimitives.WriteInt32LittleEndian(buffer.GetBuffer().AsSpan(4), (int)buffer.Length - 8);
        return new ArraySegment<byte>(buffer.GetBuffer(), 0, (int)buffer.Length);
    }

    /// <summary>Returns the next message, or null when the other side has gone.</summary>
    public static BinaryReader? Receive(Stream stream)
    {
        var header = new byte[8];
        if (stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) < header.Length)
            return null;
        if (BinaryPrimitives.ReadUInt32LittleEndian(header) != Magic)
        {
            throw new InvalidDataException(
                "the test process and the inspector come from different releases of LeakCheck");
        }

        var length = BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(4));
        if (length > LongestManagedBody)
            return NativeBytes.Read(stream, length) is { } large ? new BinaryReader(large) : null;

        var body = new byte[length];
        return stream.ReadAtLeast(body, body.Length, throwOnEndOfStream: false) < body.Length
            ? null
            : new BinaryReader(new MemoryStream(body));
    }

    public static string? ReadOptional(this BinaryReader reader) => reader.ReadBoolean() ? reader.ReadString() : null;

    public static void WriteOptional(this BinaryWriter writer, string? text)
    {
        writer.Write(text is not null);
        if (text is not null)
            writer.Write(text);
    }

    public static IReadOnlyList<T> ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[reader.ReadInt32()];
        for (var i = 0; i < items.Length; i++)
            items[i] = read(reader);
        return items;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyList<T> items, Action<BinaryWriter, T> write)
    {
        writer.Write(items.Count);
        for (var i = 0; i < items.Count; i++)
            write(writer, items[i]);
    }
}
