namespace LeakCheck.Analysis.Graph;

/// <summary>Where the references of a type's objects are. Slots count words from the start of the object.</summary>
/// <param name="BaseSize">The size in bytes of an object with no elements.</param>
/// <param name="ElementSize">The size in bytes of each element of an array or string, otherwise 0.</param>
/// <param name="Slots">The slots that hold references; for an array, those of its first element.</param>
internal readonly record struct TypeLayout(int BaseSize, int ElementSize, int[] Slots)
{
    private const uint HasElements = 0x8000_0000;
    private const uint HasReferences = 0x0100_0000;
    private const int MostSeries = 1 << 20;

    /// <summary>Decodes the head of a method table and the collector's descriptor that lies just below it.</summary>
    public static TypeLayout Decode(ulong methodTable, Func<ulong, ulong> readWord)
    {
        var head = readWord(methodTable);
        var (flags, baseSize) = ((uint)head, (int)(head >> 32));
        var elementSize = (flags & HasElements) == 0 ? 0 : (int)(flags & 0xFFFF);
        var series = (flags & HasReferences) == 0 ? 0 : (long)readWord(methodTable - 8);
        if (baseSize < 16 || series is > MostSeries or < -MostSeries)
            throw new UnsteadyHeapException("a reference leads to something that is not an object");

        var slots = new List<int>();
        for (var i = 0UL; (long)i < series; i++)
        {
            // Each series is an offset and a length from which the object's size has been subtracted.
            var bytes = (long)readWord(methodTable - 24 - (16 * i)) + baseSize + elementSize;
            AddRun(slots, (long)readWord(methodTable - 16 - (16 * i)) / 8, bytes / 8, baseSize + elementSize);
        }

        // An array of structs has a negative count, then pairs: so many references, so many bytes to skip.
        var next = series < 0 ? (long)readWord(methodTable - 16) / 8 : 0;
        for (var i = 0UL; (long)i < -series; i++)
        {
            var pair = readWord(methodTable - 24 - (8 * i));
            AddRun(slots, next, (uint)pair, baseSize + elementSize);
            next += (uint)pair + (long)(pair >> 32 >> 3);
        }

        slots.Sort();
        return new TypeLayout(baseSize, elementSize, [.. slots]);
    }

    private static void AddRun(List<int> slots, long first, long count, int size)
    {
        if (first < 1 || count < 0 || first + count > size / 8)
            throw new UnsteadyHeapException("a type describes references outside its objects");
        for (var i = 0; i < count; i++)
            slots.Add((int)first + i);
    }
}
