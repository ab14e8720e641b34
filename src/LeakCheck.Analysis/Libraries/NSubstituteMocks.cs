namespace LeakCheck.Analysis.Libraries;

/// <summary>NSubstitute's substitutes.</summary>
internal sealed class NSubstituteMocks() : MockLibrary("NSubstitute")
{
    protected override string EventStore => "EventHandlerRegistry";

    protected override string SetUpStore => "CallResults";

    protected override string CallStore => "CallCollection";

    protected override string ClearCalls =>
        "ClearReceivedCalls() and then any member of a substitute, since each thread remembers its last call";

    protected override string ClearInnerCalls => $"inner.{ClearCalls}";

    protected override string Reset => "ClearSubstitute()";
}
