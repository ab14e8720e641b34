using System.Runtime.CompilerServices;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;
using LeakCheck.Sweeping;

namespace LeakCheck.Tests.Sweeping;

/// <summary>Which test of a run answers for a leak, and what the others pay.</summary>
internal sealed class SweepRunTests : SweptSuite
{
    [Test]
    public void A_service_left_running_is_one_leak_of_one_test()
    {
        var leaks = Test(() => _ = new Mill());

        Assert.That(leaks.Select(leak => leak.TypeName), Is.EqualTo(new[] { nameof(Mill) }));
        Assert.That(Test(() => Thread.Sleep(60)), Is.Empty);
        Assert.That(Records[^1].ReleasedAfter, Is.EqualTo(TimeSpan.Zero));
        Assert.That(RunEnd.Conclude(), Is.Null);
    }

    [Test]
    public void A_service_that_was_disposed_passes()
    {
        BePatient();

        Assert.That(Test(() => new Mill().Dispose()), Is.Empty);
    }

    [Test]
    public void An_argument_that_the_runner_drops_later_fails_no_later_test()
    {
        var runners = NUnit.Framework.Internal.TestExecutionContext.CurrentContext.CurrentTest.Properties["arguments"];
        Assert.That(Test(UseArgument), Is.Empty);

        runners.Clear();
        Assert.That(Test(() => { }), Is.Empty);

        void UseArgument()
        {
            var stall = new Stall();
            runners.Add(stall);
            Town.Attic.Add(stall);
            stall.Dispose();
        }
    }

    [Test]
    public void A_second_service_fails_its_own_test()
    {
        Test(() => _ = new Mill());

        Assert.That(Test(() => _ = new Mill()).Single().Count, Is.EqualTo(1));
    }

    [TestCase(nameof(Plans.Watched))]
    [TestCase(nameof(Plans.WatchedSacks))]
    public void Watched_types_do_not_blame_a_test_for_what_earlier_work_makes(string plan)
    {
        Test(() => _ = new Mill(), plan);

        Assert.That(Test(() => Thread.Sleep(60), plan), Is.Empty);
        Assert.That(Test(() => Town.Attic.Add(new Sack()), plan).Single().Count, Is.EqualTo(1));
    }

    [Test]
    public void Watched_types_excuse_a_field_of_the_fixture_only_for_a_disposed_object()
    {
        var fixture = new StrongBox<Stall>();

        Assert.That(Test(() => (fixture.Value = new Stall()).Dispose(), nameof(Plans.Watched), fixture), Is.Empty);
        Assert.That(Test(() => fixture.Value = new Stall(), nameof(Plans.Watched), fixture), Has.Count.EqualTo(1));
    }

    [Test]
    public void A_subscriber_that_earlier_work_makes_fails_no_later_test()
    {
        Assert.That(Test(() => _ = new Recruiter().Run()).Single().TypeName, Is.EqualTo(nameof(Recruiter)));
        Assert.That(Test(Wake), Is.Empty);
        Assert.That(Test(Subscribe), Has.Count.EqualTo(1));

        static void Wake()
        {
            Town.Never.SetResult();
            Assert.That(() => Town.Errands.Count, Is.EqualTo(1).After(30_000, 5));
        }
    }

    [Test]
    public void A_clean_test_takes_one_look()
    {
        Test(Subscribe);
        var looks = Inspector.Looks;

        Test(() => new Citizen().Hear());

        Assert.That(Inspector.Looks - looks, Is.EqualTo(1));
    }

    [Test]
    public void A_cause_that_was_reported_fails_the_next_test_without_waiting_and_is_shown_to_grow()
    {
        var first = Test(Subscribe).Single();
        LeakOptions.Default = new LeakOptions { Timeout = TimeSpan.FromHours(1) };
        var second = Test(Subscribe).Single();

        Assert.That(second.Signature, Is.EqualTo(first.Signature));
        Assert.That(first.ToString(), Does.Not.Contain("grows"));
        Assert.That(second.ToString(), Does.Contain("grows from test to test: what 2 tests left"));
    }

    [Test]
    public void A_callback_that_each_test_replaces_does_not_grow()
    {
        Test(() => Town.OnDone = new Citizen().Hear);

        Assert.That(Test(() => Town.OnDone = new Citizen().Hear).Single().Pile, Is.EqualTo(1));
    }

    [TestCase(nameof(Plans.Plain))]
    [TestCase(nameof(Plans.Skipped))]
    public void What_a_test_that_is_not_swept_leaves_is_nobodys(string plan)
    {
        Test(() => { });

        Assert.That(Test(Subscribe, plan), Is.Empty);
        Assert.That(Test(() => { }), Is.Empty);
        Assert.That(RunEnd.Conclude(), Is.Null);
    }

    [Test]
    public void What_a_failed_test_leaves_is_nobodys()
    {
        var failed = new Staged("failed");
        failed.Do(Subscribe);

        Assert.That(failed.End(passed: false), Is.Empty);
        Assert.That(Test(() => { }), Is.Empty);
    }

    [Test]
    public void A_known_leak_is_recorded_and_excuses_no_other()
    {
        Assert.That(Test(Subscribe, nameof(Plans.Known)), Is.Empty);
        Assert.That(Records[^1].Outcome, Is.EqualTo(CheckOutcome.Known));
        Assert.That(Test(() => Town.Errands.Add(new Citizen().Hear), nameof(Plans.Known)), Has.Count.EqualTo(1));
    }

    [Test]
    public void A_subscriber_that_a_later_test_takes_the_owner_from_is_its_makers()
    {
        var maker = new Staged("maker");
        maker.Do(Elect);

        Assert.That(maker.End(), Is.Empty);
        Assert.That(Test(() => Town.Mayor = null), Is.Empty);
        Assert.That(FoundAtTheEnd().Among, Is.EqualTo(new[] { "maker" }));

        static void Elect()
        {
            var citizen = new Citizen();
            Town.Mayor = citizen;
            Town.Bell += citizen.Hear;
        }
    }

    [Test]
    public void Among_parallel_tests_work_fails_the_one_that_started_it()
    {
        var (guilty, innocent) = (new Staged("guilty"), new Staged("innocent"));
        guilty.Do(() => _ = new Mill());

        Assert.That(innocent.End(), Is.Empty);
        Assert.That(guilty.End().Single().TypeName, Is.EqualTo(nameof(Mill)));
        Assert.That(RunEnd.Conclude(), Is.Null);
    }

    [Test]
    public void Among_parallel_tests_a_subscriber_fails_the_run_and_names_the_group()
    {
        var (guilty, innocent) = (new Staged("guilty"), new Staged("innocent"));
        guilty.Do(Subscribe);

        Assert.That(innocent.End().Concat(guilty.End()).Concat(Test(() => { })), Is.Empty);
        Assert.That(RunEnd.Conclude()?.Message, Does.Contain("Town.Bell").And.EndWith("  guilty\n  innocent"));
        Assert.That(Records[^1].Test, Is.EqualTo(ResultsFormat.WholeRun));
    }

    [Test]
    public void A_subscriber_is_blamed_on_the_line_that_its_test_comes_to() =>
        Assert.That(Test(new Townsman().Join).Single().Advice, Does.Contain("Townsman.Join").And.Not.Contain("Rejoin"));

    [Test]
    public void Among_parallel_tests_the_line_is_one_that_those_tests_come_to()
    {
        var name = $"{nameof(SweepRunTests)}.{nameof(A_subscriber_is_blamed_on_the_line_that_its_test_comes_to)}";
        var (guilty, innocent) = (new Staged(name), new Staged("innocent"));

        // Only the name may tell where to look, and not the code of this test.
        guilty.Do((Action)Delegate.CreateDelegate(typeof(Action), new Townsman(), nameof(Townsman.Join)));

        Assert.That(innocent.End().Concat(guilty.End()), Is.Empty);
        Assert.That(FoundAtTheEnd().Advice, Does.Contain("Townsman.Join").And.Not.Contain("Rejoin"));
    }

    [Test]
    public void Among_parallel_tests_a_subscriber_that_leaves_later_fails_nothing()
    {
        var (slow, quick) = (new Staged("slow"), new Staged("quick"));
        slow.Do(Subscribe);
        quick.End();
        slow.Do(Town.Reset);

        Assert.That(slow.End(), Is.Empty);
        Assert.That(RunEnd.Conclude(), Is.Null);
    }

    [Test]
    public void Checks_that_keep_collecting_beside_a_sweep_do_not_spoil_it()
    {
        using var stop = new CancellationTokenSource();
        var other = new Thread(() =>
        {
            while (!stop.Token.WaitHandle.WaitOne(1))
                Collector.Collect();
        });
        other.Start();
        try
        {
            Assert.That(Test(Subscribe), Has.Count.EqualTo(1));
        }
        finally
        {
            stop.Cancel();
            other.Join();
        }
    }

    [Test]
    public void A_leak_that_a_skipped_test_may_have_left_is_recorded_as_known()
    {
        var (swept, skipped) = (new Staged("swept"), new Staged("skipped", nameof(Plans.Skipped)));
        skipped.Do(Subscribe);

        Assert.That(swept.End().Concat(skipped.End()), Is.Empty);
        Assert.That(RunEnd.Conclude(), Is.Null);
        Assert.That(Records[^1].Leaks.Single().Traces[0].KnownReason, Does.Contain("skipped, which was not swept"));
    }

    [Test]
    public void The_variable_sweeps_every_test_that_is_not_skipped_and_fails_none()
    {
        Environment.SetEnvironmentVariable(SweepOrder.Variable, "report");
        string[] plans = [nameof(Plans.Plain), nameof(Plans.Skipped), nameof(Plans.Swept)];

        Assert.That(plans.SelectMany(plan => Test(Subscribe, plan)), Is.Empty);
        Assert.That(Records.Select(record => record.Outcome), Is.EqualTo(new[] { CheckOutcome.Leaked, CheckOutcome.Leaked }));
    }

    [Test]
    public void A_value_that_the_variable_cannot_have_is_named()
    {
        Environment.SetEnvironmentVariable(SweepOrder.Variable, "yes");

        Assert.That(() => Test(() => { }), Throws.InvalidOperationException.With.Message.Contains("LEAKCHECK_SWEEP is \"yes\""));
    }

    [Test]
    public void An_assembly_that_does_not_exist_is_named() => Assert.That(
        () => Test(() => { }, nameof(Plans.Misnamed)), Throws.InvalidOperationException.With.Message.Contains("No.Such.Assembly"));

    private static void Subscribe() => Town.Bell += new Citizen().Hear;

    private static Leak FoundAtTheEnd() => ((LeakException)RunEnd.Conclude()!).Leaks.Single();
}
