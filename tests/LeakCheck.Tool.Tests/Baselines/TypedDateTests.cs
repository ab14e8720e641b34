namespace LeakCheck.Tool.Tests.Baselines;

internal sealed class TypedDateTests : ToolTest
{
    [TestCase("\"2026-12-23\"")]
    [TestCase("\" 2026/12/23 \"")]
    [TestCase("\"2026.12.23\"")]
    [TestCase("\"2026-12-23T23:30:00-08:00\"")]
    [TestCase("\"2026年12月23日\"")]
    [TestCase("\"23 Dec 2026\"")]
    [TestCase("\"23-DEC-2026\"")]
    [TestCase("\"23rd of December 2026\"")]
    [TestCase("\"Wednesday, December 23, 2026 at 2:00 AM\"")]
    [TestCase("\"23.12.2026\"")]
    [TestCase("\"23/12/2026 02:00\"")]
    [TestCase("\"12/23/2026\"")]
    [TestCase("20261223")]
    [TestCase("\"5/5/2026\"", "2026-05-05")]
    [TestCase("\"June 3 2026\"", "2026-06-03")]
    [TestCase("\"3 Sept. 2026\"", "2026-09-03")]
    public void A_date_with_one_meaning_is_read_and_written_back_in_one_form(string typed, string day = "2026-12-23")
    {
        Type(typed);

        var report = Compare(Night(Leaked("A")));
        Accept(Night(Leaked("A"))).Expect(0);

        Assert.That((report.Code, report.Error), Is.EqualTo((0, "")));
        Assert.That(Page, Does.Contain(day));
        Assert.That(File.ReadAllText(BaselineFile), Does.Contain($"\"firstSeen\": \"{day}\""));
    }

    [TestCase("\"01/02/2030\"", "may be 2030-02-01 or 2030-01-02")]
    [TestCase("\"23-Dec-26\"", "is not a full date")]
    [TestCase("\"31 Feb 2026\"", "is not a full date")]
    [TestCase("\"Dec 2026\"", "is not a full date")]
    [TestCase("\"last week\"", "is not a full date")]
    [TestCase("46379", "is not a full date")]
    [TestCase("true", "is not a full date")]
    public void Any_other_is_a_warning_and_stays_as_typed(string typed, string doubt)
    {
        Type(typed);

        var report = Compare(Night(Leaked("A")));
        var accept = Accept(Night(Leaked("A")));

        report.Expect(0, "1 known");
        accept.Expect(0);
        Assert.That(new[] { report.Error, accept.Error }, Has.All.Contains("warning: ").And.All.Contains("line 2"));
        Assert.That(report.Error, Does.Contain($"{typed} {doubt}"));
        Assert.That(File.ReadAllText(BaselineFile), Does.Contain($"\"firstSeen\": {typed},"));
    }

    [Test]
    public void A_date_that_cannot_be_read_excuses_no_other_leak()
    {
        Type("\"soon\"");

        Compare(Night(Leaked("A"), Leaked("B", TimerLeak))).Expect(1, "1 new leak. 1 known");
    }

    private void Type(string date) => File.WriteAllText(
        BaselineFile, $"{{ \"leaks\": [\n{{ \"signature\": \"{EditorLeak}\", \"firstSeen\": {date} }} ] }}");
}
