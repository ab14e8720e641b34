namespace LeakCheck.Callbacks;

/// <summary>
/// Rewords the holders of a callback that has yet to be called. They should call it, so cutting them is no fix.
/// </summary>
internal static class PendingCall
{
    private const string Advice =
        "make its holder call it. If the call is only slow, raise LeakOptions.Timeout; if it waits in a queue, "
        + "drain that in LeakOptions.Pump.";

    public static Leak Of(Leak holders) => new(holders.TypeName, [.. holders.Traces.Select(Reword)])
    {
        Name = holders.Name,
        HasMoreHolders = holders.HasMoreHolders,
        Complaint = "not yet called and still held",
    };

    private static LeakTrace Reword(LeakTrace trace) => new(trace.Signature, trace.Kind, trace.Cause)
    {
        Advice = Advice,
        BlamedReference = trace.BlamedReference,
        Steps = [.. trace.Steps.Select(WithoutBlame)],
        RawPath = trace.RawPath,
        FormerSignatures = trace.FormerSignatures,
    };

    private static TraceStep WithoutBlame(TraceStep step) =>
        new(step.Description) { TypeName = step.TypeName, File = step.File, Line = step.Line };
}
