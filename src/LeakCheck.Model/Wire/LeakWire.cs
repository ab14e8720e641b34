namespace LeakCheck.Model;

/// <summary>
/// A leak on the pipe between the two processes. It is binary because loading a JSON library would cost the first
/// check more than its look does. Nothing stores this form: both ends come from one package.
/// </summary>
internal static class LeakWire
{
    public static Leak Read(BinaryReader reader) => new(reader.ReadString(), reader.ReadList(ReadTrace))
    {
        Name = reader.ReadOptional(),
        Count = reader.ReadInt32(),
        RetainedBytes = reader.ReadInt64(),
        Folded = reader.ReadList(r => r.ReadString()),
        HasMoreHolders = reader.ReadBoolean(),
        Complaint = reader.ReadString(),
    };

    public static void Write(BinaryWriter writer, Leak leak)
    {
        writer.Write(leak.TypeName);
        writer.WriteList(leak.Traces, WriteTrace);
        writer.WriteOptional(leak.Name);
        writer.Write(leak.Count);
        writer.Write(leak.RetainedBytes);
        writer.WriteList(leak.Folded, (w, text) => w.Write(text));
        writer.Write(leak.HasMoreHolders);
        writer.Write(leak.Complaint);
    }

    private static LeakTrace ReadTrace(BinaryReader reader) =>
        new(reader.ReadString(), (LeakKind)reader.ReadInt32(), reader.ReadString())
        {
            Advice = reader.ReadString(),
            BlamedReference = reader.ReadOptional(),
            KnownReason = reader.ReadOptional(),
            Steps = reader.ReadList(ReadStep),
            RawPath = reader.ReadList(r => r.ReadString()),
            FormerSignatures = reader.ReadList(r => r.ReadString()),
        };

    private static void WriteTrace(BinaryWriter writer, LeakTrace trace)
    {
        writer.Write(trace.Signature);
        writer.Write((int)trace.Kind);
        writer.Write(trace.Cause);
        writer.Write(trace.Advice);
        writer.WriteOptional(trace.BlamedReference);
        writer.WriteOptional(trace.KnownReason);
        writer.WriteList(trace.Steps, WriteStep);
        writer.WriteList(trace.RawPath, (w, text) => w.Write(text));
        writer.WriteList(trace.FormerSignatures, (w, text) => w.Write(text));
    }

    private static TraceStep ReadStep(BinaryReader reader) => new(reader.ReadString())
    {
        TypeName = reader.ReadOptional(),
        File = reader.ReadOptional(),
        Line = reader.ReadInt32(),
        IsCut = reader.ReadBoolean(),
    };

    private static void WriteStep(BinaryWriter writer, TraceStep step)
    {
        writer.Write(step.Description);
        writer.WriteOptional(step.TypeName);
        writer.WriteOptional(step.File);
        writer.Write(step.Line);
        writer.Write(step.IsCut);
    }
}
