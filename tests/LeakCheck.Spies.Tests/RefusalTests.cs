namespace LeakCheck.Spies.Tests;

public class RefusalTests
{
    private interface IHidden;

    [Test]
    public void A_sealed_class_is_refused_with_the_interface_to_use() => Refused(
        () => Spy.On(new WeakClock()),
        "WeakClock is sealed, so no spy can stand in for it. Spy on its interface: Spy.On<IClock>(target).");

    [Test]
    public void An_event_that_is_not_virtual_is_refused() => Refused(
        () => Spy.Fake<PlainClock>(),
        "PlainClock.Ticked, because it is not virtual. Make it virtual. Or spy on its interface: Spy.On<IClock>(target).");

    [Test]
    public void The_interface_to_use_is_the_one_that_has_the_event()
    {
        var refusal = Assert.Throws<ArgumentException>(() => Spy.On(new TimedSettings()))!;

        Assert.That(refusal.Message, Does.Contain("TimedSettings.Ticked").And.Contain("Spy.On<IClock>(target)"));
    }

    [Test]
    public void An_inherited_event_that_is_not_virtual_is_refused() => Refused(() => Spy.On(new AlarmClock()), "PlainClock.Ticked, because it is not virtual.");

    [Test]
    public void An_explicitly_implemented_event_is_refused() =>
        Refused(() => Spy.On(new ExplicitClock()), "ExplicitClock.Ticked, because it implements an interface explicitly.");

    [Test]
    public void An_internal_event_is_refused() => Refused(() => Spy.Fake<InternalClock>(), "InternalClock.Ticked, because it is internal.");

    [Test]
    public void A_type_that_is_not_public_is_refused() => Refused(() => Spy.Fake<IHidden>(), "IHidden is not public");

    [Test]
    public void A_class_with_only_private_constructors_is_refused() => Refused(() => Spy.On(OnlyClock.Instance), "OnlyClock has no public or protected constructor");

    [Test]
    public void An_object_that_is_not_a_spy_is_refused()
    {
        Refused(() => Spy.AssertNoSubscriptions(new Settings("work")), "This Settings is not a spy.");
        Refused(() => Spy.Raise(new Settings("work"), "Changed"), "This Settings is not a spy.");
    }

    [Test]
    public void A_spy_without_events_cannot_pass() => Refused(() => Spy.AssertNoSubscriptions(Spy.Fake<IDisposable>()), "IDisposable has no events");

    [Test]
    public void A_null_target_is_refused() => Refused(() => Spy.On<ISettings>(null!), "use Spy.Fake");

    private static void Refused(Action act, string message) => Assert.That(act, Throws.InstanceOf<ArgumentException>().With.Message.Contains(message));

    public class PlainClock : IClock
    {
        public event EventHandler Ticked = (_, _) => { };

        public void Tick() => Ticked(this, EventArgs.Empty);
    }

    public class TimedSettings : System.ComponentModel.INotifyPropertyChanged, IClock
    {
        public virtual event System.ComponentModel.PropertyChangedEventHandler? PropertyChanged { add { } remove { } }

        public event EventHandler Ticked { add { } remove { } }
    }

    public class AlarmClock : PlainClock;

    public class ExplicitClock : IClock
    {
        private EventHandler? ticked;

        event EventHandler IClock.Ticked
        {
            add => ticked += value;
            remove => ticked -= value;
        }
    }

    public abstract class InternalClock
    {
        internal abstract event EventHandler Ticked;
    }

    public class OnlyClock
    {
        private OnlyClock()
        {
        }

        public static OnlyClock Instance { get; } = new();
    }
}
