namespace LeakCheck.Generated.Tests.Writing;

/// <summary>How a test comes to the statements that make and check its subjects.</summary>
/// <param name="Call">
/// The test's statement. <c>BODY</c> stands for the block of those statements, <c>JUDGE</c> for the class that checks,
/// <c>WAIT</c> for its options, and <c>PARAMETERS</c> and <c>ARGUMENTS</c> for the test's variables that they use.
/// </param>
/// <param name="Helper">A method of the fixture that the call needs.</param>
internal sealed record Setting(string Call, string Helper = "")
{
    private const string Inline = "";

    public static IReadOnlyList<Setting> All { get; } =
    [
        .. Enumerable.Repeat(new Setting(Inline), 6),
        .. Enumerable.Repeat(new Setting(Inline) { TestIsAsync = true, BodyIsAsync = true }, 6),
        new("Verify(ARGUMENTS);", "private void Verify(PARAMETERS)\nBODY"),
        new("Verify<string>(ARGUMENTS);", "private void Verify<T>(PARAMETERS)\nBODY"),
        new("await Task.Yield();\nVerify(ARGUMENTS);", "private void Verify(PARAMETERS)\nBODY"),
        new("await VerifyAsync(ARGUMENTS);", "private async Task VerifyAsync(PARAMETERS)\nBODY"),
        new("await VerifyAsync(ARGUMENTS);", "private async ValueTask VerifyAsync(PARAMETERS)\nBODY"),
        new("VerifyAsync(ARGUMENTS).GetAwaiter().GetResult();", "private async Task VerifyAsync(PARAMETERS)\nBODY"),
        new("Verify();\nvoid Verify()\nBODY"),
        new("await VerifyAsync();\nasync Task VerifyAsync()\nBODY"),
        new("Workshop.Run(() =>\nBODY);"),
        new("Workshop.RunOnThread(() =>\nBODY);"),
        new("await Workshop.RunAsync(async () =>\nBODY);"),
        new("await Task.Run(() =>\nBODY);"),
        new("await Task.Run(async () =>\nBODY);"),
        .. Enumerable.Repeat(new Setting("JUDGE.CollectedAfter(() =>\nBODY, WAIT);"), 3),
        .. Enumerable.Repeat(new Setting("await JUDGE.CollectedAfterAsync(async () =>\nBODY, WAIT);"), 2),
    ];

    public bool TestIsAsync { get; private init; } = Call.StartsWith("await ", StringComparison.Ordinal);

    public bool BodyIsAsync { get; private init; } = (Call + Helper).Contains("async ", StringComparison.Ordinal);

    public bool IsNested => Call != Inline;

    /// <summary>Whether the body has returned by the time of the check, so that the collector judges.</summary>
    public bool IsScenario => Call.Contains("JUDGE", StringComparison.Ordinal);
}
