using System.Runtime.InteropServices;

namespace LeakCheck.Model;

[Flags]
internal enum ObjectTraits : byte
{
    None = 0,

    /// <summary>A root refers to it.</summary>
    Rooted = 1,

    /// <summary>It exists for LeakCheck's sake, so no count includes it.</summary>
    Own = 2,

    /// <summary>A delegate, an invocation list or a closure.</summary>
    PartOfHandler = 4,
}

/// <summary>
/// A live object in a census. Its references are the census's edges from its first up to the next object's.
/// </summary>
/// <param name="MethodTable">Its type.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="FirstEdge">The index of its first reference.</param>
/// <param name="Generation">0 to 2, 3 for the large object heap, 4 for the pinned one.</param>
/// <param name="Traits">What else is known of it.</param>
internal readonly record struct CensusObject(
    ulong MethodTable, long Size, int FirstEdge, byte Generation, ObjectTraits Traits);

/// <summary>
/// A reference in a census: the index of its target, complemented if it is from an event to its handlers.
/// </summary>
internal readonly record struct CensusEdge(int Packed)
{
    public int Target => Packed < 0 ? ~Packed : Packed;

    public bool IsEvent => Packed < 0;
}

/// <summary>The objects of one type, or in one place of the heap.</summary>
/// <param name="Key">The method table, or a hash of the place.</param>
/// <param name="Objects">How many there are.</param>
/// <param name="Filled">How many elements are in use, of those that are arrays.</param>
/// <param name="Bytes">Their size.</param>
/// <param name="Written">How many bytes are not zero, of those that are arrays of values.</param>
internal readonly record struct Tally(ulong Key, long Objects, long Filled, long Bytes, long Written = 0)
{
    /// <summary>For a place, what leads to it.</summary>
    public Reach Reach { get; init; }

    public Tally Plus(Tally more) => Add(more, 1);

    public Tally Minus(Tally earlier) => Add(earlier, -1);

    private Tally Add(Tally other, int sign) => this with
    {
        Objects = Objects + (sign * other.Objects),
        Filled = Filled + (sign * other.Filled),
        Bytes = Bytes + (sign * other.Bytes),
        Written = Written + (sign * other.Written),
    };
}

/// <summary>How a round trip can get at a place.</summary>
internal enum Reach : byte
{
    /// <summary>Its delegate leads there.</summary>
    Trip,

    /// <summary>A static or a handle leads there, so any test may use it.</summary>
    Shared,

    /// <summary>Only a thread's frames, a waiting test or the runner lead there.</summary>
    Elsewhere,
}

/// <summary>
/// A table in the test process's native memory. Each row is the address of a weak handle, then an id.
/// </summary>
internal readonly record struct HandleTable(ulong Address, int Count)
{
    public const int RowBytes = 16;
}

/// <summary>
/// Arrays of plain structs on the wire. Both processes run on one machine, so they travel as they lie in memory.
/// </summary>
internal static class StructArrays
{
    public static void WriteStructs<T>(this BinaryWriter writer, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items));
    }

    public static T[] ReadStructs<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var items = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }
}
