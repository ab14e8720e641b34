namespace LeakCheck.Tool.Tests.Verdicts;

internal sealed class StandingTests : ToolTest
{
    [Test]
    public void A_night_of_passes_is_green() => Report(Night(Passed("A"))).Expect(0, "No new leaks. 0 known, 0 fixed.");

    [Test]
    public void A_leak_is_new_until_it_is_accepted()
    {
        var night = Night(Leaked("A"));
        Report(night).Expect(1, "1 new leak.");

        Accept(night);

        Compare(night).Expect(0, "No new leaks. 1 known");
    }

    [Test]
    public void An_accepted_leak_is_known_in_any_test() => AfterAccepting([Leaked("A")], Leaked("B")).Expect(0, "1 known");

    [Test]
    public void A_second_holder_of_an_accepted_leak_is_new() =>
        AfterAccepting([Leaked("A")], Leaked("A", Trace(EditorLeak), Trace(TimerLeak))).Expect(1, $"new    {TimerLeak}", "1 new leak. 1 known");

    [Test]
    public void A_leak_marked_as_known_needs_no_baseline() => Report(Night(Leaked("A", Trace(EditorLeak, "soon")))).Expect(0, "1 known");

    [TestCase("A", "B")]
    [TestCase("B", "A")]
    public void A_leak_marked_as_known_in_only_one_test_is_new(string marked, string unmarked) =>
        Report(Night(Leaked(marked, Trace(EditorLeak, "soon")), Leaked(unmarked))).Expect(1, $"in {unmarked}");

    [Test]
    public void A_check_that_could_not_be_made_outranks_a_new_leak() =>
        Report(Night(Leaked("A"), NotMade("B"))).Expect(2, "Incomplete: 1 new leak, 1 check could not be made");

    [Test]
    public void No_baseline_excuses_a_check_that_could_not_be_made() => AfterAccepting([NotMade("A")], NotMade("A")).Expect(2);

    [Test]
    public void A_failed_assertion_is_new_and_accepted_as_a_leak_is()
    {
        Report(Night(Failed("A", "Called 2 times."))).Expect(1, "1 failed assertion");

        AfterAccepting([Failed("A", "Called 2 times.")], Failed("A", "Called 3 times.")).Expect(0, "1 known");
        Compare(Night(Failed("B", "Called 2 times."))).Expect(1);
    }

    [Test]
    public void A_leak_is_fixed_when_every_test_that_showed_it_passes() =>
        AfterAccepting([Leaked("A"), Leaked("B")], Passed("A"), Passed("B")).Expect(0, $"fixed  {EditorLeak}  Editor: it is held", "1 fixed");

    [Test]
    public void A_leak_is_fixed_when_its_test_shows_only_another() => AfterAccepting([Leaked("A")], Leaked("A", TimerLeak)).Expect(1, "1 fixed");

    [Test]
    public void A_leak_is_not_fixed_when_one_of_its_tests_did_not_run() =>
        AfterAccepting([Leaked("A"), Leaked("B")], Passed("A")).Expect(0, "0 fixed, 1 not rechecked");

    [Test]
    public void A_leak_is_not_fixed_when_its_test_stopped_before_that_check() =>
        AfterAccepting([Passed("A"), Leaked("A")], Passed("A")).Expect(0, "0 fixed, 1 not rechecked");

    [Test]
    public void A_leak_is_not_fixed_when_its_check_could_not_be_made() => AfterAccepting([Leaked("A")], NotMade("A")).Expect(2, "0 fixed, 1 not rechecked");

    [Test]
    public void A_leak_is_not_fixed_when_its_test_leaked_without_a_trace() =>
        AfterAccepting([Leaked("A")], Leaked("A", new LeakTrace("00000001", LeakKind.Unknown, "the collector did not free it"))).Expect(1, "0 fixed, 1 not rechecked");

    [Test]
    public void A_leak_is_not_fixed_when_its_test_had_more_holders_than_were_traced() =>
        AfterAccepting([Leaked("A")], Leaked("A", new Leak("Editor", [Trace(TimerLeak)]) { HasMoreHolders = true })).Expect(1, "0 fixed, 1 not rechecked");

    private Outcome AfterAccepting(CheckRecord[] accepted, params CheckRecord[] tonight)
    {
        Accept(Night(accepted)).Expect(0);
        return Compare(Night(tonight));
    }
}
