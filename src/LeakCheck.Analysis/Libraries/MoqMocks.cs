namespace LeakCheck.Analysis.Libraries;

/// <summary>Moq's mocks.</summary>
internal sealed class MoqMocks() : MockLibrary("Moq")
{
    protected override string EventStore => "EventHandlerCollection";

    protected override string SetUpStore => "SetupCollection";

    protected override string CallStore => "InvocationCollection";

    protected override string ClearCalls => "mock.Invocations.Clear()";

    protected override string ClearInnerCalls => "Mock.Get(inner).Invocations.Clear()";

    protected override string Reset => "mock.Reset()";
}
