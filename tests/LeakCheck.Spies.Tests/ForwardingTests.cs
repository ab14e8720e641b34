using System.ComponentModel;

namespace LeakCheck.Spies.Tests;

public class ForwardingTests
{
    public interface IParser
    {
        int Count(ReadOnlySpan<char> text);
    }

    [Test]
    public void Calls_and_events_pass_between_the_spy_and_its_target([Values] bool asClass)
    {
        var real = new Settings("work");
        var spy = asClass ? Spy.On(real) : Spy.On<ISettings>(real);
        var editor = new Editor(spy).Open();
        spy.Owner = editor;
        real.Change();

        Assert.That((spy.Save(editor), real.Saves, real.Owner, editor.Refreshes), Is.EqualTo((1, 1, (object)editor, 1)));
    }

    [Test]
    public void A_handler_that_the_target_dropped_is_neither_held_nor_reported([Values] bool asClass)
    {
        var real = new Settings("work");
        var spy = asClass ? Spy.On(real) : Spy.On<ISettings>(real);
        LeakAssert.CollectedAfter(() =>
        {
            var editor = new Editor(spy).Open();
            Assert.Throws<LeakException>(() => Spy.AssertNoSubscriptions(spy));
            real.DropHandlers();
            Spy.AssertNoSubscriptions(spy);
            return editor;
        });
    }

    [Test]
    public void A_spy_on_a_weak_publisher_holds_no_subscriber_and_still_reports_the_missing_removal()
    {
        var clock = Spy.On<IClock>(new WeakClock());
        LeakAssert.CollectedAfter(() => Subscribe(clock));

        Assert.That(() => Spy.AssertNoSubscriptions(clock), Throws.TypeOf<LeakException>());
    }

    [Test]
    public void A_weak_publishers_handler_can_be_raised_and_removed_after_its_delegate_was_collected()
    {
        var clock = Spy.On<IClock>(new WeakClock());
        var editor = new Editor(Spy.Fake<ISettings>());
        LeakAssert.CollectedAfter(() =>
        {
            EventHandler handler = editor.OnChanged;
            clock.Ticked += handler;
            return handler;
        });
        Spy.Raise(clock, "Ticked");
        clock.Ticked -= editor.OnChanged;

        Spy.AssertNoSubscriptions(clock);
        Assert.That(editor.Refreshes, Is.EqualTo(1));
    }

    [Test]
    public void A_subscription_that_the_target_rejects_is_not_recorded()
    {
        var clock = Spy.On<IClock>(new WeakClock { Stopped = true });

        Assert.That(() => Subscribe(clock), Throws.InvalidOperationException.With.Message.EqualTo("The clock has stopped."));
        Spy.AssertNoSubscriptions(clock);
    }

    [Test]
    public void A_subscription_through_another_interface_of_the_target_is_recorded()
    {
        var spy = Spy.On<ISettings>(new Settings("work"));
        var changed = new List<string?>();
        ((INotifyPropertyChanged)spy).PropertyChanged += (_, e) => changed.Add(e.PropertyName);
        spy.Save(changed);

        Assert.That(changed, Is.EqualTo(["Saves"]));
        Assert.That(() => Spy.AssertNoSubscriptions(spy), Throws.TypeOf<LeakException>().With.Message.Contains("INotifyPropertyChanged.PropertyChanged calls"));
    }

    [Test]
    public void Members_that_are_not_virtual_share_the_targets_events_and_readonly_state()
    {
        var real = new Settings("work");
        var spy = Spy.On(real);
        var editor = new Editor(spy).Open();
        spy.Change();
        spy.Listen(() => { });

        Assert.That((editor.Refreshes, spy.Profile, real.Listeners), Is.EqualTo((1, "work", 1)));
    }

    [Test]
    public void A_class_spy_does_not_hold_what_its_target_held_when_it_was_made()
    {
        Settings? spy = null;
        LeakAssert.CollectedAfter(() =>
        {
            var real = new Settings("work");
            var editor = new Editor(real).Open();
            real.Owner = editor;
            spy = Spy.On(real);
            real.Owner = null;
            return editor.Close();
        });

        Assert.That(spy!.Owner, Is.Null);
    }

    [Test]
    public void A_span_passes_through_an_interface_spy() => Assert.That(Spy.On<IParser>(new Parser()).Count("four"), Is.EqualTo(4));

    [Test]
    public void A_spy_on_a_spy_records_in_both()
    {
        var inner = Spy.Fake<ISettings>();
        var outer = Spy.On(inner);
        new Editor(outer).Open();

        foreach (var spy in new[] { inner, outer })
            Assert.That(() => Spy.AssertNoSubscriptions(spy), Throws.TypeOf<LeakException>().With.Message.Contains("Editor.cs:10"));
    }

    private static Editor Subscribe(IClock clock)
    {
        var editor = new Editor(Spy.Fake<ISettings>());
        clock.Ticked += editor.OnChanged;
        return editor;
    }

    private sealed class Parser : IParser
    {
        public int Count(ReadOnlySpan<char> text) => text.Length;
    }
}
