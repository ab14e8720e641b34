namespace LeakCheck.Model;

/// <summary>What the test process can ask about its heap.</summary>
internal enum Question : byte
{
    /// <summary>Which roots hold the subjects?</summary>
    Holders,

    /// <summary>Does <see cref="HeapQuery.Source"/> lead to the subject?</summary>
    Reaches,

    /// <summary>Does the delegate in <see cref="HeapQuery.Source"/> lead to the subject?</summary>
    Captures,

    /// <summary>What does the delegate in <see cref="HeapQuery.Source"/> capture besides the subjects?</summary>
    SurplusCaptures,

    /// <summary>Does the subject lead to itself?</summary>
    Cycle,

    /// <summary>
    /// Which roots hold instances of <see cref="HeapQuery.Types"/>, other than those in <see cref="HeapQuery.Table"/>?
    /// </summary>
    Instances,

    /// <summary>
    /// Which objects are alive, or with <see cref="HeapQuery.Types"/> which instances of those, and where in
    /// <see cref="HeapQuery.Table"/>?
    /// </summary>
    Census,

    /// <summary>
    /// How much is alive in each place of the heap? <see cref="HeapQuery.Source"/> is the round trip.
    /// </summary>
    Places,

    /// <summary>What holds the objects in <see cref="HeapQuery.Places"/>, which have grown by so much?</summary>
    Growth,

    /// <summary>
    /// What has been allocated, by type, since the collection at which <see cref="HeapQuery.Table"/> listed every
    /// object?
    /// </summary>
    Allocations,

    /// <summary>
    /// Which objects of the user's are left behind, given those in <see cref="HeapQuery.Table"/>, and what holds the
    /// subjects among them? <see cref="HeapQuery.Source"/> is a fixture that has had only its one-time set-up.
    /// </summary>
    Sweep,
}

/// <summary>An object under check: the address of a weak GC handle to it, and what the test calls it.</summary>
internal readonly record struct SubjectHandle(ulong Handle, string? Name);

/// <summary>A reference that is known to leak, as <c>Type.Member</c>.</summary>
internal readonly record struct KnownReference(string Pattern, string Reason);

/// <summary>A request for one look at the heap. Objects travel as handle addresses, which survive compaction.</summary>
internal sealed record HeapQuery(Question Question, IReadOnlyList<SubjectHandle> Subjects)
{
    /// <summary>Whether to build traces. Without them the answer is only the number of survivors.</summary>
    public bool Explain { get; init; } = true;

    /// <summary>Whether the test's own references to the subjects are left out of the verdict.</summary>
    public bool TestHoldsSubjects { get; init; }

    /// <summary>
    /// Whether no full collection came first. Every object with a finalizer then counts as a root, since a collection
    /// might have revived it.
    /// </summary>
    public bool IsUncollected { get; init; }

    /// <summary>The managed id of the thread that asks, or 0 when no test is asking.</summary>
    public int CallerThread { get; init; }

    /// <summary>The managed id of the thread on which the check began, or 0.</summary>
    public int StarterThread { get; init; }

    /// <summary>The managed id of a thread that keeps bringing the others to safe points, or 0.</summary>
    public int PacerThread { get; init; }

    public ulong Source { get; init; }

    public string? SourceName { get; init; }

    /// <summary>The running test's fixture, when a test framework hook knows it.</summary>
    public ulong Fixture { get; init; }

    /// <summary>The test that asks, as its hook names it, or else the tests that may have made the subjects.</summary>
    public IReadOnlyList<string> TestNames { get; init; } = [];

    /// <summary>Collections that the test made to hand subjects to LeakCheck.</summary>
    public IReadOnlyList<ulong> Carriers { get; init; } = [];

    public IReadOnlyList<KnownReference> Known { get; init; } = [];

    /// <summary>
    /// Method tables. Each stands for its subtypes too, and an open generic type for all its instantiations.
    /// </summary>
    public IReadOnlyList<ulong> Types { get; init; } = [];

    /// <summary>Objects that the test process has seen before.</summary>
    public HandleTable Table { get; init; }

    public Tally[] Places { get; init; } = [];

    /// <summary>The number of round trips over which <see cref="Places"/> grew.</summary>
    public int Trips { get; init; }

    public SweepMoment Moment { get; init; }

    /// <summary>The assemblies that a sweep takes for the user's, besides those of their projects.</summary>
    public IReadOnlyList<string> Assemblies { get; init; } = [];

    /// <summary>The fixtures of the tests that run beside the one that asks.</summary>
    public IReadOnlyList<ulong> OtherFixtures { get; init; } = [];

    /// <summary>Whether the instances are those that one test answers for, and not all there are.</summary>
    public bool IsForOneTest { get; init; }

    public static HeapQuery Read(BinaryReader reader) =>
        new((Question)reader.ReadByte(), reader.ReadList(r => new SubjectHandle(r.ReadUInt64(), r.ReadOptional())))
        {
            Explain = reader.ReadBoolean(),
            TestHoldsSubjects = reader.ReadBoolean(),
            IsUncollected = reader.ReadBoolean(),
            CallerThread = reader.ReadInt32(),
            StarterThread = reader.ReadInt32(),
            PacerThread = reader.ReadInt32(),
            Source = reader.ReadUInt64(),
            SourceName = reader.ReadOptional(),
            Fixture = reader.ReadUInt64(),
            TestNames = reader.ReadList(r => r.ReadString()),
            Carriers = reader.ReadList(r => r.ReadUInt64()),
            Known = reader.ReadList(r => new KnownReference(r.ReadString(), r.ReadString())),
            Types = reader.ReadList(r => r.ReadUInt64()),
            Table = new HandleTable(reader.ReadUInt64(), reader.ReadInt32()),
            Places = reader.ReadStructs<Tally>(),
            Trips = reader.ReadInt32(),
            Moment = (SweepMoment)reader.ReadByte(),
            Assemblies = reader.ReadList(r => r.ReadString()),
            OtherFixtures = reader.ReadList(r => r.ReadUInt64()),
            IsForOneTest = reader.ReadBoolean(),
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
        writer.Write(IsUncollected);
        writer.Write(CallerThread);
        writer.Write(StarterThread);
        writer.Write(PacerThread);
        writer.Write(Source);
        writer.WriteOptional(SourceName);
        writer.Write(Fixture);
        writer.WriteList(TestNames, (w, name) => w.Write(name));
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
        writer.Write((byte)Moment);
        writer.WriteList(Assemblies, (w, name) => w.Write(name));
        writer.WriteList(OtherFixtures, (w, handle) => w.Write(handle));
        writer.Write(IsForOneTest);
    }
}
