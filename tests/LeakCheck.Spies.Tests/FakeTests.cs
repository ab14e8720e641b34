using System.ComponentModel;

namespace LeakCheck.Spies.Tests;

public class FakeTests
{
    public interface IStore<T> : INotifyPropertyChanged
    {
        event EventHandler<T> Added;

        string Name { get; }

        int? Limit { get; }

        IReadOnlyList<T> Items { get; }

        Task FlushAsync();

        Task<T[]> LoadAsync();

        ValueTask<string> DescribeAsync();

        bool TryTake(out T item);

        TResult Read<TResult>();

        int Write(ReadOnlySpan<byte> bytes);
    }

    [Test]
    public async Task Members_return_values_that_need_no_null_check()
    {
        var store = Spy.Fake<IStore<int>>();
        await store.FlushAsync();

        using (Assert.EnterMultipleScope())
        {
            Assert.That(store.Name, Is.Empty);
            Assert.That(store.Limit, Is.Null);
            Assert.That(store.Items, Is.Empty);
            Assert.That(await store.LoadAsync(), Is.Empty);
            Assert.That(await store.DescribeAsync(), Is.Empty);
            Assert.That((store.TryTake(out var item), item), Is.EqualTo((false, 0)));
            Assert.That(store.Read<DateTime>(), Is.Default);
            Assert.That(store.Write([1, 2]), Is.Zero);
        }
    }

    [Test]
    public void A_property_forgets_what_it_is_given()
    {
        var settings = Spy.Fake<ISettings>();

        LeakAssert.CollectedAfter(() => settings.Owner = new object());
    }

    [Test]
    public void Generic_and_inherited_events_work()
    {
        var store = Spy.Fake<IStore<int>>();
        var seen = new List<object?>();
        store.Added += (_, item) => seen.Add(item);
        store.PropertyChanged += (_, e) => seen.Add(e.PropertyName);
        Spy.Raise(store, "Added", 7);
        Spy.Raise(store, "PropertyChanged", new PropertyChangedEventArgs("Items"));

        Assert.That(seen, Is.EqualTo(new object[] { 7, "Items" }));
        Assert.That(() => Spy.AssertNoSubscriptions(store), Throws.TypeOf<LeakException>().With.Message.StartsWith("FakeTests.IStore<int> still has 2 subscriptions."));
    }

    [Test]
    public void A_fake_class_raises_its_events_from_its_own_code_and_fakes_its_virtual_members()
    {
        var door = Spy.Fake<Door>();
        var raised = new List<string>();
        door.Opened += (_, _) => raised.Add("opened");
        door.Locked += () => raised.Add("locked");
        door.Open();
        Spy.Raise(door, "Locked");

        Assert.That(raised, Is.EqualTo(["opened", "locked"]));
        Assert.That((door.Label, door.Width()), Is.EqualTo(("front", 0)));
    }

    [Test]
    public void An_overridden_event_is_recorded_once()
    {
        var door = Spy.Fake<SlidingDoor>();
        var raised = 0;
        ((Door)door).Locked += () => raised++;
        Spy.Raise(door, "Locked");

        Assert.That(raised, Is.EqualTo(1));
        Assert.That(() => Spy.AssertNoSubscriptions(door), Throws.TypeOf<LeakException>().With.Message.Contains("still has 1 subscription."));
    }

    public abstract class Door
    {
        public virtual event EventHandler? Opened;

        public abstract event Action? Locked;

        public string Label { get; } = "front";

        public virtual int Width() => 90;

        public void Open() => OnOpened();

        protected virtual void OnOpened() => Opened?.Invoke(this, EventArgs.Empty);
    }

    public class SlidingDoor : Door
    {
        public override event Action? Locked;

        public void Lock() => Locked?.Invoke();
    }
}
