using LeakCheck.Analysis.Symbols;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Reads the metadata of a module that was generated at run time, as a mock's is. The runtime keeps a copy for
/// debuggers, but the DAC for Windows gives no names from it. The copy is recognized by its signature, since the place
/// of its pointer in the module's native record differs between builds.
/// </summary>
internal static class GeneratedMetadata
{
    private const uint Signature = 0x424A_5342;
    private const ulong LongestRecord = 2048;
    private const uint LargestCopy = 1 << 28;

    /// <summary>On .NET 8 the length is followed by a capacity, flags and a pointer, not by the bytes.</summary>
    private const ulong BufferPointerOffset = 16;

    private const int HeaderBytes = 256;
    private const int SortedMaskOffset = 16;

    /// <summary>The result is good for names alone: its tables are not sorted, so searching them fails.</summary>
    public static ModuleCode? Read(IDataReader reader, ulong module)
    {
        for (ulong offset = 0; offset < LongestRecord; offset += 8)
        {
            if (CopyAt(reader, reader.ReadPointer(module + offset)) is not { } metadata)
                continue;

            DeclareSorted(metadata);
            return ModuleCode.Open(metadata, path: null, readImage: () => null);
        }

        return null;
    }

    private static byte[]? CopyAt(IDataReader reader, ulong holder)
    {
        var length = holder == 0 ? 0 : reader.Read<uint>(holder);
        if (length is 0 or > LargestCopy)
            return null;

        ulong[] places = [holder + sizeof(uint), reader.ReadPointer(holder + BufferPointerOffset)];
        var start = Array.Find(places, place => reader.Read<uint>(place) == Signature);
        if (start == 0)
            return null;

        var metadata = new byte[length];
        return reader.Read(start, metadata) == metadata.Length ? metadata : null;
    }

    /// <summary>The metadata reader refuses tables that do not claim to be sorted.</summary>
    private static void DeclareSorted(byte[] metadata)
    {
        // A stream's header is its offset, its size and its name.
        var header = metadata.AsSpan(0, Math.Min(metadata.Length, HeaderBytes));
        var name = Math.Max(header.IndexOf("#~\0"u8), header.IndexOf("#-\0"u8));
        if (name < 2 * sizeof(uint))
            return;

        var mask = BitConverter.ToUInt32(metadata, name - (2 * sizeof(uint))) + (long)SortedMaskOffset;
        if (mask + sizeof(ulong) <= metadata.Length)
            metadata.AsSpan((int)mask, sizeof(ulong)).Fill(byte.MaxValue);
    }
}
