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

    /// <summary>The managed id of a thread that forces collections to bring the others to safe points, or 0.</summary>
    public int PacerThread { get; init; }

    public ulong Source { get; init; }

    public string? SourceName { get; init; }

    /// <summary>The running test's fixture, when a test framework hook knows it.</summary>
    public ulong Fixture { get; init; }

    /// <summary>Collections that the test made to hand subjects to LeakCheck.</summary>
    public IReadOnlyList<ulong> Carriers { get; init; } = [];

    public IReadOnlyList<KnownReference> Known { get; init; } = [];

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
    }
}
