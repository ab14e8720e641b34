namespace LeakCheck.Model;

internal enum AnswerStatus : byte
{
    Answered,

    /// <summary>Threads kept running managed code, where their roots cannot be read. Ask again with a pacer.</summary>
    Busy,

    Failed,
}

/// <summary>The outcome of one look at the heap.</summary>
internal sealed record Answer(AnswerStatus Status)
{
    /// <summary>How many subjects are held. Known leaks count.</summary>
    public int Survivors { get; init; }

    /// <summary>The survivors explained, when the query asked for that.</summary>
    public IReadOnlyList<Leak> Leaks { get; init; } = [];

    /// <summary>When there are survivors, the test's variables that count as holders.</summary>
    public IReadOnlyList<StackVariable> Variables { get; init; } = [];

    /// <summary>When there are survivors, whether part of the test may still be on its way to an await.</summary>
    public bool HasStragglers { get; init; }

    /// <summary>The cause and the remedy, unless the status is <see cref="AnswerStatus.Answered"/>.</summary>
    public string? Error { get; init; }

    /// <summary>How long the test process stood still.</summary>
    public TimeSpan Paused { get; init; }

    /// <summary>In the inspector, writes whatever else the question asked for.</summary>
    public Action<BinaryWriter>? WriteRest { get; init; }

    /// <summary>In the test process, reads that.</summary>
    public BinaryReader Rest
    {
        get => field ?? throw new InvalidOperationException("This answer was not received.");
        private init;
    }

    public static Answer Read(BinaryReader reader) => new((AnswerStatus)reader.ReadByte())
    {
        Survivors = reader.ReadInt32(),
        Leaks = reader.ReadList(LeakWire.Read),
        Variables = reader.ReadList(r => new StackVariable(r.ReadUInt64(), r.ReadOptional())),
        HasStragglers = reader.ReadBoolean(),
        Error = reader.ReadOptional(),
        Paused = TimeSpan.FromTicks(reader.ReadInt64()),
        Rest = reader,
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Status);
        writer.Write(Survivors);
        writer.WriteList(Leaks, LeakWire.Write);
        writer.WriteList(Variables, (w, variable) =>
        {
            w.Write(variable.Address);
            w.WriteOptional(variable.Name);
        });
        writer.Write(HasStragglers);
        writer.WriteOptional(Error);
        writer.Write(Paused.Ticks);
        WriteRest?.Invoke(writer);
    }
}
