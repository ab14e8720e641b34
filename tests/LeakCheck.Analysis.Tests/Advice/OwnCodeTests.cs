using System.ComponentModel;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Advice;

/// <summary>The line and the fix, where the reference to cut is in the user's own code.</summary>
internal sealed class OwnCodeTests : BlameTest
{
    [Test]
    public void An_event_is_blamed_on_the_line_that_subscribed_this_handler()
    {
        var (page, other, radio) = (new Page(), new Listener(), App.Keep(new Radio()));
        radio.Tuned += other.OnTuned;
        radio.Tuned += Here(page).OnChanged;

        AssertBlamed(page, "remove Page.OnChanged with -=");
        radio.Tuned -= page.OnChanged;
        AssertReleased(page);
    }

    [Test]
    public void A_list_is_blamed_on_the_collection_expression_that_filled_it()
    {
        var (page, rack) = (new Page(), App.Keep(new Rack()));
        rack.Pages = [Here(page)];

        AssertBlamed(page, "The collection expression is at");
        rack.Pages.Remove(page);
        AssertReleased(page);
    }

    [Test]
    public void Every_line_that_fits_is_listed()
    {
        var (page, radio) = (new Page(), App.Keep(new Radio()));
        radio.Tuned += page.OnChanged;
        radio.Tuned += page.OnChanged;

        var advice = LeakOf(page).Advice;
        Assert.That(advice.Split('\n').Count(line => line.StartsWith("- at", StringComparison.Ordinal)), Is.EqualTo(2));
        radio.Tuned -= page.OnChanged;
        radio.Tuned -= page.OnChanged;
        AssertReleased(page);
    }

    [Test]
    public void A_removal_of_another_lambda_is_pointed_at()
    {
        var listener = new SecondLambda(App.Keep(new Radio()));
        listener.Close();

        AssertBlamed(listener, "in OwnCodeTests.SecondLambda.Close, removes another lambda");
        listener.CloseProperly();
        AssertReleased(listener);
    }

    [Test]
    public void A_removal_from_another_event_is_pointed_at()
    {
        var radio = App.Keep(new Radio());
        var listener = new OtherEvent(radio);
        listener.Close();

        AssertBlamed(listener, "is on another event, Muted");
        radio.Tuned -= listener.OnTuned;
        AssertReleased(listener);
    }

    [Test]
    public void An_object_whose_dispose_would_unsubscribe_was_never_disposed()
    {
        var listener = new Disposable(App.Keep(new Radio()));

        var trace = AssertBlamed(listener, "dispose the OwnCodeTests.Disposable");
        Assert.That(trace.Cause, Does.StartWith("it was never disposed"));
        listener.Dispose();
        AssertReleased(listener);
    }

    [Test]
    public void All_that_dispose_would_undo_is_one_cause_that_still_matches_each_signature()
    {
        var radio = App.Keep(new Radio());
        var listener = new Disposable(radio);
        var alone = LeakOf(listener).Signature;
        listener.FollowMuting();

        var merged = LeakOf(listener).Traces.Single();
        Assert.That(merged.Signature, Is.Not.EqualTo(alone));
        Assert.That(merged.FormerSignatures, Does.Contain(alone));
        listener.Dispose();
        AssertReleased(listener);
    }

    [Test]
    public void A_delegate_that_is_used_as_an_event_is_not_to_be_cleared()
    {
        var (page, radio) = (new Page(), App.Keep(new Radio()));
        radio.Callback += Here(page).Refresh;

        AssertBlamed(page, "remove Page.Refresh with -=");
        radio.Callback -= page.Refresh;
        AssertReleased(page);
    }

    [Test]
    public void An_object_below_an_item_is_blamed_on_the_add()
    {
        var (page, radio) = (new Page(), App.Keep(new Radio()));
        var station = new Station(page);
        radio.Stations.Add(Here(station));

        AssertBlamed(page, "remove the OwnCodeTests.Station from OwnCodeTests.Radio.Stations");
        radio.Stations.Remove(station);
        AssertReleased(page);
    }

    [Test]
    public void A_plain_chain_is_cut_at_the_nearest_member_that_can_be_set()
    {
        var (page, radio) = (new Page(), App.Keep(new Radio { Next = new Radio() }));
        radio.Next!.Current = Here(new Station(page));

        AssertBlamed(page, "clear OwnCodeTests.Radio.Current");
        radio.Next.Current = null;
        AssertReleased(page);
    }

    [Test]
    public void A_list_that_has_leaked_itself_is_freed_with_its_subscriber()
    {
        var (page, radio, list) = (new Page(), App.Keep(new Radio()), new BindingList<Radio>());
        list.Add(Here(radio));
        list.ListChanged += page.OnChanged;

        AssertBlamed(page, "call BindingList.Remove for the OwnCodeTests.Radio");
        list.Remove(radio);
        AssertReleased(page);
        AssertReleased(list);
    }

    private sealed class Station(Page page)
    {
        public Page Page { get; } = page;
    }

    private sealed class Radio : INotifyPropertyChanged
    {
        public event EventHandler? Tuned;

        public event EventHandler? Muted;

        public event PropertyChangedEventHandler? PropertyChanged;

        public Action? Callback { get; set; }

        public HashSet<Station> Stations { get; } = [];

        public Radio? Next { get; init; }

        public Station? Current { get; set; }

        public bool HasListeners => (Tuned, Muted, PropertyChanged) != (null, null, null);
    }

    private class Listener
    {
        public int Heard { get; private set; }

        public void OnTuned(object? sender, EventArgs e) => Heard++;
    }

    private sealed class SecondLambda : Listener
    {
        private readonly Radio radio;
        private readonly EventHandler handler;

        public SecondLambda(Radio radio)
        {
            (this.radio, handler) = (radio, (sender, e) => OnTuned(sender, e));
            radio.Tuned += Here(handler);
        }

        public void Close() => radio.Tuned -= (sender, e) => OnTuned(sender, e);

        public void CloseProperly() => radio.Tuned -= handler;
    }

    private sealed class OtherEvent : Listener
    {
        private readonly Radio radio;

        public OtherEvent(Radio radio)
        {
            this.radio = radio;
            Here(radio).Tuned += OnTuned;
        }

        public void Close() => radio.Muted -= OnTuned;
    }

    private sealed class Disposable : Listener, IDisposable
    {
        private readonly Radio radio;
        private bool isDisposed;

        public Disposable(Radio radio)
        {
            this.radio = radio;
            Here(radio).Tuned += OnTuned;
        }

        public void FollowMuting()
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            radio.Muted += OnMuted;
        }

        public void Dispose()
        {
            isDisposed = true;
            radio.Tuned -= OnTuned;
            radio.Muted -= OnMuted;
        }

        private void OnMuted(object? sender, EventArgs e) => OnTuned(sender, e);
    }

    private sealed class Rack
    {
        public List<Page> Pages { get; set; } = [];
    }
}
