using System.Reactive.Disposables;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Advice;

/// <summary>The caller's line and fix, where the holder is a bus or a registry that the user wrote.</summary>
internal sealed class RegistrarTests : HeapTest
{
    [Test]
    public void The_call_whose_result_was_dropped_is_named()
    {
        var bus = App.Keep(new OwnBus());
        var (panel, mended) = (new Panel(), new Panel());
        panel.Open(bus);
        panel.Close();

        var advice = LeakOf(panel).Advice;
        Assert.That(advice, Does.Match(@"passed in by the call to Subscribe at \S+, in RegistrarTests.Panel.Open\."));
        Assert.That(advice, Does.Contain("There, keep the IDisposable that Subscribe returns and dispose it"));
        mended.OpenProperly(bus);
        mended.Close();
        AssertReleased(mended);
    }

    [Test]
    public void A_counterpart_is_named()
    {
        var (page, bus) = (new Page(), App.Keep(new OwnBus()));
        bus.Register(page);

        Assert.That(LeakOf(page).Advice, Does.Contain("call OwnBus.Unregister when the Page is done"));
        bus.Unregister(page);
        AssertReleased(page);
    }

    [Test]
    public void A_call_that_cannot_be_undone_adds_nothing()
    {
        var page = new Page();
        App.Keep(new OwnBus()).Remember(page.Refresh);

        Assert.That(LeakOf(page).Advice, Does.Contain("in OwnBus.Remember").And.Not.Contain("passed in"));
    }

    private sealed class Panel
    {
        private IDisposable? saving;
        private IDisposable? loading;
        private int changes;

        public void Open(OwnBus bus)
        {
            saving = bus.Subscribe(() => changes++);
            bus.Subscribe(() => changes--);
        }

        public void OpenProperly(OwnBus bus) => loading = bus.Subscribe(() => changes--);

        public void Close()
        {
            saving?.Dispose();
            loading?.Dispose();
        }
    }
}

public sealed class OwnBus
{
    private readonly List<Action> handlers = [];
    private readonly HashSet<object> members = [];

    public IDisposable Subscribe(Action handler)
    {
        handlers.Add(handler);
        return Disposable.Create(() => handlers.Remove(handler));
    }

    public void Remember(Action handler) => handlers.Add(handler);

    public void Register(object member) => members.Add(member);

    public void Unregister(object member) => members.Remove(member);
}
