namespace LeakCheck.Model;

/// <summary>What the test process can ask about its heap.</summary>
internal enum Question : byte
{
    /// <summary>Which roots hold the subjects?</summary>
    Holders,

    /// <summary>Does <see cref="Query.Source"/> lead to the subject?</summary>
    Reaches,

    /// <summary>Does the delegate in <see cref="Query.Source"/> lead to the subject?</summary>
    Captures,

    /// <summary>What does the delegate in <see cref="Query.Source"/> capture besides the subjects?</summary>
    SurplusCaptures,

    /// <summary>Does the subject lead to itself?</summary>
    Cycle,

    /// <summary>Which roots hold instances of <see cref="Query.Types"/>, other than those in <see cref="Query.Table"/>?</summary>
    Instances,

    /// <summary>Which objects are alive, or with <see cref="Query.Types"/> which instances of those, and where in <see cref="Query.Table"/>?</summary>
    Census,

    /// <summary>How much is alive in each place of the heap, or with <see cref="Query.Places"/> in those?</summary>
    Places,

    /// <summary>What holds the objects in <see cref="Query.Places"/>, which have grown by so much?</summary>
    Growth,

    /// <summary>What has been allocated, by type, since the collection at which <see cref="Query.Table"/> listed every object?</summary>
    Allocations,
}

/// <summary>An object under check: the address of a weak GC handle to it, and what the test calls it.</summary>
internal readonly record struct SubjectHandle(ulong Handle, string? Name);

/// <summary>A reference that is known to leak, as <c>Type.Member</c>.</summary>
internal readonly record struct KnownReference(string Pattern, string Reason);

/// <summary>A request for one look at the heap. Objects travel as handle addresses, which survive compaction.</summary>
internal sealed record Query(Question Question, IReadOnlyList<SubjectHandle> Subjects)
{
    /// <summary>Whether to build traces. Without them the answer is only the number of survivors.</summary>
    public bool Explain { get; init; } = true;

    /// <summary>Whether the test's own references to the subjects are left out of the verdict.</summary>
    public bool TestHoldsSubjects { get; init; }

    /// <summary>The managed id of the thread that asks, or 0 when no test is asking.</summary>
    public int CallerThread { get; init; }

    /// <summary>The managed id of a thread that keeps bringing the others to safe points, or 0.</summary>
    public int PacerThread { get; init; }

    public ulong Source { get; init; }

    public string? SourceName { get; init; }

    /// <summary>The running test's fixture, when a test framework hook knows it.</summary>
    public ulong Fixture { get; init; }

    /// <summary>Collections that the test made to hand subjects to LeakCheck.</summary>
    public IReadOnlyList<ulong> Carriers { get; init; } = [];

    public IReadOnlyList<KnownReference> Known { get; init; } = [];

    /// <summary>Method tables. Each stands for its subtypes too, and an open generic type for all its instantiations.</summary>
    public IReadOnlyList<ulong> Types { get; init; } = [];

    /// <summary>Objects that the test process has seen before.</summary>
    public HandleTable Table { get; init; }

    public Tally[] Places { get; init; } = [];

    /// <summary>The number of round trips over which <see cref="Places"/> grew.</summary>
    public int Trips { get; init; }

    public static Query Read(BinaryReader reader) =>
        new((Question)reader.ReadByte(), reader.ReadList(r => new SubjectHandle(r.ReadUInt64(), r.ReadOptional())))
        {
            Explain = reader.ReadBoolean(),
            TestHoldsSubjects = reader.ReadBoolean(),
            CallerThread = reader.ReadInt32(),
            PacerThread = reader.ReadInt32(),
            Source = reader.ReadUInt64(),
            SourceName = reader.ReadOptional(),
            Fixture = reader.ReadUInt64(),
            Carriers = reader.ReadList(r => r.ReadUInt64()),
            Known = reader.ReadList(r => new KnownReference(r.ReadString(), r.ReadString())),
            Types = reader.ReadList(r => r.ReadUInt64()),
            Table = new HandleTable(reader.ReadUInt64(), reader.ReadInt32()),
            Places = reader.ReadStructs<Tally>(),
            Trips = reader.ReadInt32(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Question);
        writer.WriteList(Subjects, (w, subject) =>
        {
            w.Write(subject.Handle);
            w.WriteOptional(subject.Name);
        });
        writer.Write(Explain);
        writer.Write(TestHoldsSubjects);
        writer.Write(CallerThread);
        writer.Write(PacerThread);
        writer.Write(Source);
        writer.WriteOptional(SourceName);
        writer.Write(Fixture);
        writer.WriteList(Carriers, (w, handle) => w.Write(handle));
        writer.WriteList(Known, (w, known) =>
        {
            w.Write(known.Pattern);
            w.Write(known.Reason);
        });
        writer.WriteList(Types, (w, type) => w.Write(type));
        writer.Write(Table.Address);
        writer.Write(Table.Count);
        writer.WriteStructs<Tally>(Places);
        writer.Write(Trips);
    }
}
