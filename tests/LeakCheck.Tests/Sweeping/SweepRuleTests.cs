using System.Diagnostics;
using Moq;
using R3;

namespace LeakCheck.Tests.Sweeping;

/// <summary>What a sweep takes for a leak, and what it does not.</summary>
internal sealed class SweepRuleTests : SweptSuite
{
    /// <summary>Each signs a citizen up, and returns what undoes that.</summary>
    private static readonly Dictionary<string, Func<Citizen, Action>> Holders = new()
    {
        ["static event"] = citizen => Undone(() => Town.Bell += citizen.Hear, () => Town.Bell -= citizen.Hear),
        ["singleton's event"] = citizen => Undone(() => Town.Crier.Cried += () => citizen.Hear(), Town.Reset),
        ["list of handlers"] = citizen => Undone(() => Town.Errands.Add(citizen.Hear), Town.Errands.Clear),
        ["wrapped handler"] = citizen => Undone(() => Town.Wrapped.Add(new(citizen.Hear)), Town.Wrapped.Clear),
        ["stored callback"] = citizen => Undone(() => Town.OnDone = citizen.Hear, () => Town.OnDone = null),
        ["listener"] = citizen => Undone(() => Town.Listeners.Add(citizen), Town.Listeners.Clear),
        ["subscription"] = citizen => Town.News.Subscribe(_ => citizen.Hear()).Dispose,
        ["observer's handler"] = citizen => Town.Mood.Subscribe(_ => citizen.Hear()).Dispose,
        ["observer's state"] = citizen => Town.Mood.Subscribe(citizen, static (_, state) => state.Hear()).Dispose,
        ["registration"] = citizen => Town.Curfew.Token.Register(citizen.Hear).Dispose,
        ["pending task"] = citizen => Undone(() => _ = citizen.WaitFor(Town.Never.Task), Town.Never.SetResult),
        ["channel"] = citizen => Undone(() => _ = citizen.ReadPost(), () => Town.Post.Writer.TryWrite(1)),
        ["delay"] = citizen => Undone(() => _ = citizen.WaitFor(Task.Delay(99_000, Town.Curfew.Token)), Town.Reset),
        ["gauge"] = citizen => Undone(() => Town.Census.CreateObservableGauge("heard", citizen.Count), Town.Reset),
        ["timer"] = Tick,
        ["thread"] = Work,
    };

    private static IEnumerable<string> Ways => Holders.Keys;

    [TestCaseSource(nameof(Ways))]
    public void An_object_that_only_a_callback_or_work_holds_fails_its_test_and_no_later_one(string way)
    {
        var leaks = Test(() => Holders[way](new Citizen()));

        Assert.That(leaks.Select(leak => leak.TypeName), Is.EqualTo(new[] { nameof(Citizen) }));
        Assert.That(leaks[0].Kind, Is.Not.EqualTo(LeakKind.Unknown));
        Assert.That(Test(() => { }), Is.Empty);
    }

    [TestCaseSource(nameof(Ways))]
    public void An_object_that_was_let_go_passes(string way)
    {
        BePatient();

        Assert.That(Test(() => Holders[way](new Citizen())()), Is.Empty);
    }

    [Test]
    public void Work_has_one_signature_wherever_it_is_at_that_moment()
    {
        Assert.That(SignatureOf("thread"), Is.EqualTo(SignatureOf("delay")).And.Not.EqualTo(SignatureOf("static event")));

        static string SignatureOf(string way) => Test(() => Holders[way](new Citizen())).Single().Signature;
    }

    [Test]
    public void Work_that_ends_in_time_passes()
    {
        BePatient();

        Assert.That(Test(() => _ = new Citizen().WaitFor(Task.Delay(300))), Is.Empty);
    }

    [Test]
    public void A_disposed_object_that_is_still_held_fails()
    {
        var leaks = Test(() => Town.Attic.Add(Disposed(new Stall())));

        Assert.That(leaks.Single().ToString(), Does.StartWith("Stall is disposed but still alive"));
        Assert.That(Test(() => { }), Is.Empty);
    }

    [TestCase(true, nameof(Stall))]
    [TestCase(false, nameof(Citizen))]
    public void A_subscriber_is_a_finding_of_its_own_unless_its_publisher_is_one(bool isDisposed, string found)
    {
        Assert.That(Test(Subscribe).Single().TypeName, Is.EqualTo(found));

        void Subscribe()
        {
            var stall = new Stall();
            stall.Sold += new Citizen().Hear;
            Town.Attic.Add(isDisposed ? Disposed(stall) : stall);
        }
    }

    [Test]
    public void An_object_in_a_cache_passes() => Assert.That(Test(() => Town.Attic.Add(new Stall())), Is.Empty);

    [Test]
    public void The_value_of_a_subject_passes() => Assert.That(Test(() => Town.Mood.Value = new Stall()), Is.Empty);

    [Test]
    public void A_disposed_object_that_can_be_used_again_passes() =>
        Assert.That(Test(() => Town.Attic.Add(Disposed(new Barrow()))), Is.Empty);

    [Test]
    public void So_does_one_whose_flag_another_class_resets()
    {
        Assert.That(Test(() => Town.Attic.Add(Disposed(new Crate()))), Is.Empty);
        Assert.That(Test(() => Town.Attic.Add(Disposed(new Pail()))), Is.Empty);
    }

    [Test]
    public void A_listener_may_have_an_abstract_class_in_place_of_an_interface()
    {
        try
        {
            Assert.That(Test(() => Trace.Listeners.Remove(Listening())), Is.Empty);
            Assert.That(Test(() => Listening()).Single().TypeName, Is.EqualTo(nameof(Scribe)));
        }
        finally
        {
            Trace.Listeners.Remove(nameof(Scribe));
        }

        static TraceListener Listening() => Trace.Listeners[Trace.Listeners.Add(new Scribe { Name = nameof(Scribe) })];
    }

    [Test]
    public void Factories_and_cached_accessors_pass()
    {
        Assert.That(Test(() => Town.Factories.Add(new Citizen().Count)), Is.Empty);
        Assert.That(Test(() => Town.Setters[typeof(Citizen)] = new Citizen().Hear), Is.Empty);
    }

    [Test]
    public void A_singleton_passes_with_its_subscriptions_and_its_work() =>
        Assert.That(Test(() => _ = Clock.Instance), Is.Empty);

    [Test]
    public void What_a_mock_remembers_passes() => Assert.That(Test(Record), Is.Empty);

    [Test]
    public void What_one_time_set_up_made_passes()
    {
        Town.Bell += new Citizen().Hear;

        Assert.That(Test(() => { }), Is.Empty);
    }

    [Test]
    public void What_only_a_shared_fixture_holds_passes()
    {
        var fixture = new List<object>();

        Assert.That(Test(() => fixture.Add(Disposed(new Stall())), shared: fixture), Is.Empty);
    }

    [Test]
    public void A_subscriber_fails_its_own_test_although_the_fixture_has_it_too()
    {
        var fixture = new List<Citizen>();

        Assert.That(Test(Subscribe, shared: fixture), Has.Count.EqualTo(1));
        Assert.That(Test(fixture.Clear, shared: fixture), Is.Empty);

        void Subscribe()
        {
            fixture.Add(new Citizen());
            Town.Bell += fixture[0].Hear;
        }
    }

    [Test]
    public void A_packages_object_counts_only_when_its_assembly_is_named()
    {
        Assert.That(Test(Listen), Is.Empty);
        Assert.That(Test(Listen, nameof(Plans.Wider)), Has.Count.EqualTo(1));

        static void Listen() => Town.Bell += new System.ComponentModel.Container().Dispose;
    }

    private static Action Undone(Action signUp, Action undo)
    {
        signUp();
        return undo;
    }

    private static Action Tick(Citizen citizen)
    {
        var timer = new System.Timers.Timer(99_000);
        timer.Elapsed += (_, _) => citizen.Hear();
        timer.Start();
        return timer.Dispose;
    }

    private static Action Work(Citizen citizen)
    {
        var curfew = Town.Curfew.Token;
        new Thread(() =>
        {
            curfew.WaitHandle.WaitOne();
            citizen.Hear();
        })
        { IsBackground = true }.Start();
        return Town.Reset;
    }

    private static IDisposable Disposed(IDisposable thing)
    {
        thing.Dispose();
        return thing;
    }

    private static void Record()
    {
        var mock = new Mock<IObserver<object>>();
        mock.Object.OnNext(Disposed(new Stall()));
        Town.Mayor = mock.Object;
    }
}
