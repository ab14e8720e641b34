namespace LeakCheck.Tool.Tests.Support;

internal static class Expectations
{
    /// <summary>Asserts the exit code, and that standard output has each of the phrases.</summary>
    public static void Expect(this Outcome outcome, int code, params string[] phrases) => Expect(outcome, code, outcome.Output, phrases);

    /// <summary>Asserts exit code 2 with an error that has each of the phrases and is no crash.</summary>
    public static void ExpectError(this Outcome outcome, params string[] phrases) => Expect(outcome, 2, outcome.Error, ["error: ", .. phrases]);

    private static void Expect(Outcome outcome, int code, string text, string[] phrases)
    {
        var whole = outcome.Output + outcome.Error;
        Assert.That(outcome.Code, Is.EqualTo(code), whole);
        Assert.That(outcome.Error, Does.Not.Contain("has a bug"));
        foreach (var phrase in phrases)
            Assert.That(text, Does.Contain(phrase), whole);
    }
}
