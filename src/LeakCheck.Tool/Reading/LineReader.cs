using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Reading;

/// <summary>Splits a stream into lines of bytes, holding one at a time.</summary>
internal sealed class LineReader(Stream stream)
{
    private byte[] buffer = new byte[64 << 10];
    private int start;
    private int end;

    /// <summary>The line last returned, counted from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether that line ended the stream without a line feed.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>Returns null at the end. The bytes are valid until the next call.</summary>
    public ReadOnlyMemory<byte>? Next()
    {
        Number++;
        var searched = 0;
        while (true)
        {
            var found = buffer.AsSpan((start + searched)..end).IndexOf((byte)'\n');
            if (found >= 0)
                return Take(searched + found, skip: 1);

            searched = end - start;
            if (Fill())
                continue;
            if (start == end)
                return null;

            IsUnfinished = true;
            return Take(end - start, skip: 0);
        }
    }

    private ReadOnlyMemory<byte> Take(int length, int skip)
    {
        var line = buffer.AsMemory(start, length);
        start += length + skip;
        return line;
    }

    private bool Fill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end >= Limits.RecordBytes)
            throw new FormatException($"the line is longer than the limit of {ByteSize.Format(Limits.RecordBytes)}.");
        if (end == buffer.Length)
            Array.Resize(ref buffer, buffer.Length * 2);

        var read = stream.Read(buffer.AsSpan(end));
        end += read;
        return read > 0;
    }
}
