namespace LeakCheck.Analysis.Libraries;

/// <summary>FakeItEasy's fakes.</summary>
internal sealed class FakeItEasyMocks() : MockLibrary("FakeItEasy")
{
    protected override string EventStore => "EventCallHandler";

    protected override string SetUpStore => "CallRuleMetadata";

    protected override string CallStore => "CompletedFakeObjectCall";

    protected override string ClearCalls => "Fake.ClearRecordedCalls(fake)";

    protected override string ClearInnerCalls => "Fake.ClearRecordedCalls(inner)";

    protected override string Reset => "Fake.Reset(fake)";
}
