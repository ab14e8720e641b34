using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Counting;

/// <summary>
/// Gives live objects ids that stay with them when the collector moves them, by holding a weak handle to each. The
/// inspector reads the same handles, and so tells which objects it has listed before. Not thread-safe.
/// </summary>
internal sealed class Identities : IDisposable
{
    /// <summary>The id of an object that a collection moved before it could be given one.</summary>
    public const long Unknown = 0;

    private const int MostLooks = 8;

    private nint rows;
    private int count;
    private long lastId;

    ~Identities() => Replace(0, 0);

    public HandleTable Table => new((ulong)rows, count);

    /// <summary>
    /// Collects, takes a census, and returns the id of each of its objects with a reader of the rest.
    /// </summary>
    /// <param name="types">The types to list, or none for all.</param>
    /// <param name="ask">Puts a question to the inspector.</param>
    public (ObjectId[] Ids, BinaryReader Reader) Take(IReadOnlyList<ulong> types, Func<HeapQuery, Answer> ask)
    {
        for (var look = 1; ; look++)
        {
            // A check that waits on another thread collects all the time, and has to hold back.
            using var turn = look > 1 ? Collector.Reserve() : default;
            using var stillness = new Stillness();
            var reader = ask(new HeapQuery(Question.Census, []) { Types = types, Table = Table }).Rest;
            if (Adopt(reader, stillness) || look == MostLooks)
                return (Ids(), reader);
        }
    }

    /// <summary>The addresses of the handles to those of some objects that were alive at the latest census.</summary>
    public List<ulong> HandlesOf(IReadOnlySet<long> ids) =>
    [
        .. Enumerable.Range(0, count)
            .Select(Row)
            .Where(row => row.Handle != 0 && ids.Contains(row.Id))
            .Select(row => (ulong)row.Handle),
    ];

    public void Dispose()
    {
        Replace(0, 0);
        GC.SuppressFinalize(this);
    }

    private static void Write(nint table, int index, (nint Handle, long Id) row)
    {
        Marshal.WriteIntPtr(table + ((nint)index * HandleTable.RowBytes), row.Handle);
        Marshal.WriteInt64(table + ((nint)index * HandleTable.RowBytes) + 8, row.Id);
    }

    /// <summary>
    /// Builds the next table without allocating, and returns whether every object that matters has an id.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Adopt(BinaryReader reader, Stillness stillness)
    {
        var (length, isComplete) = (reader.ReadInt32(), true);
        var next = Marshal.AllocHGlobal(((nint)length * HandleTable.RowBytes) + 1);
        for (var i = 0; i < length; i++)
        {
            var address = reader.ReadUInt64();
            var row = reader.ReadInt32();
            var generation = reader.ReadByte();
            var isOwn = reader.ReadBoolean();
            if (row >= 0)
            {
                Write(next, i, Row(row));
                Write(rows, row, default);
                continue;
            }

            var target = stillness.Take(address, isOld: generation >= 2);
            Write(next, i, target is null ? default : NewRow(target));
            isComplete &= target is not null || isOwn;
        }

        Replace(next, length);
        return isComplete;
    }

    private ObjectId[] Ids()
    {
        var ids = new ObjectId[count];
        for (var i = 0; i < count; i++)
            ids[i] = new ObjectId(Row(i).Id);
        return ids;
    }

    private (nint Handle, long Id) NewRow(object target)
    {
        lastId++;
        return (GCHandle.ToIntPtr(GCHandle.Alloc(target, GCHandleType.WeakTrackResurrection)), lastId);
    }

    private (nint Handle, long Id) Row(int index)
    {
        var address = rows + ((nint)index * HandleTable.RowBytes);
        return (Marshal.ReadIntPtr(address), Marshal.ReadInt64(address + 8));
    }

    private void Replace(nint next, int length)
    {
        for (var i = 0; i < count; i++)
        {
            var handle = Row(i).Handle;
            if (handle != 0)
                GCHandle.FromIntPtr(handle).Free();
        }

        Marshal.FreeHGlobal(rows);
        (rows, count) = (next, length);
    }
}

/// <summary>An id. It is a type of LeakCheck's so that an array of them is known to be LeakCheck's own.</summary>
internal readonly record struct ObjectId(long Value);
