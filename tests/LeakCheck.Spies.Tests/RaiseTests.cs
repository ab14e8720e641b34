namespace LeakCheck.Spies.Tests;

public class RaiseTests
{
    public interface IFeed
    {
        event Action<string?> Renamed;

        event Action<string[]> Tagged;

        event EventHandler Changed;
    }

    public interface IFeedSettings : IFeed, ISettings;

    [Test]
    public void Handlers_get_the_arguments_in_the_order_they_subscribed()
    {
        var settings = Spy.Fake<ISettings>();
        var seen = new List<string>();
        settings.Saved += (name, count) => seen.Add($"first {name} {count}");
        settings.Saved += (name, count) => seen.Add($"second {name} {count}");
        Spy.Raise(settings, "Saved", "work", 3);

        Assert.That(seen, Is.EqualTo(["first work 3", "second work 3"]));
    }

    [Test]
    public void The_sender_defaults_to_the_fake_or_to_the_real_target()
    {
        var real = new Settings("work");
        var (fake, spy) = (Spy.Fake<ISettings>(), Spy.On<ISettings>(real));
        var senders = new List<object?>();
        fake.Changed += (sender, _) => senders.Add(sender);
        spy.Changed += (sender, _) => senders.Add(sender);
        Spy.Raise(fake, "Changed");
        Spy.Raise(spy, "Changed");

        Assert.That(senders, Is.EqualTo([fake, real]));
    }

    [Test]
    public void A_lone_null_or_array_is_one_argument()
    {
        var feed = Spy.Fake<IFeed>();
        var seen = new List<object?>();
        string[] tags = ["a", "b"];
        feed.Renamed += seen.Add;
        feed.Tagged += seen.Add;
        Spy.Raise(feed, "Renamed", null!);
        Spy.Raise(feed, "Tagged", tags);

        Assert.That(seen, Is.EqualTo(new object?[] { null, tags }));
    }

    [Test]
    public void A_handlers_exception_arrives_unwrapped()
    {
        var settings = Spy.Fake<ISettings>();
        settings.Changed += (_, _) => throw new FormatException();

        Assert.That(() => Spy.Raise(settings, "Changed"), Throws.TypeOf<FormatException>());
    }

    [Test]
    public void An_unknown_event_is_an_error_that_lists_the_events() => Assert.That(
        () => Spy.Raise(Spy.Fake<ISettings>(), "Change"),
        Throws.ArgumentException.With.Message.StartsWith("ISettings has no event called Change. It has: Changed, Saved."));

    [Test]
    public void Arguments_that_do_not_fit_are_an_error_even_without_handlers() => Assert.That(
        () => Spy.Raise(Spy.Fake<ISettings>(), "Saved", "work", null),
        Throws.ArgumentException.With.Message.StartsWith("ISettings.Saved takes (string, int), and was given (string, null)."));

    [Test]
    public void Two_events_of_one_name_are_told_apart_by_their_type()
    {
        var both = Spy.Fake<IFeedSettings>();
        var editor = new Editor(both).Open();
        Assert.That(() => Spy.Raise(both, "Changed"), Throws.ArgumentException.With.Message.Contains("IFeed.Changed, ISettings.Changed"));

        Spy.Raise(both, "ISettings.Changed");
        Assert.That(editor.Refreshes, Is.EqualTo(1));
    }
}
