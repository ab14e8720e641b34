using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Diagnostics.Tracing;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class DiagnosticsListenersTests : AdviceTest
{
    protected override IEnumerable<Type> MoreRoots =>
        [typeof(DiagnosticListener), typeof(ActivitySource), typeof(MeterListener), typeof(Meter)];

    [Test]
    public void An_event_listener_is_one_holder_however_many_sources_hold_it()
    {
        using var first = App.Keep(new EventSource("LeakCheck-First"));
        using var second = new EventSource("LeakCheck-Second");
        App.Cache = second;
        var monitor = new GcMonitor();

        AssertAdvised(monitor, LeakKind.Subscription, "is an EventListener that was never disposed", "dispose it");
        monitor.Dispose();
        AssertReleased(monitor);
    }

    [Test]
    public void An_observer_of_a_diagnostic_listener_is_a_subscription()
    {
        var observer = new Observer<KeyValuePair<string, object?>>();
        using var source = new DiagnosticListener("LeakCheck.Orders");
        using (source.Subscribe(observer, observer.Wants))
            AssertAdvised(observer, LeakKind.Subscription, "subscribed to a DiagnosticListener", "Subscribe returns");

        AssertReleased(observer);
    }

    [Test]
    public void An_observer_of_all_listeners_is_a_subscription()
    {
        var observer = new Observer<DiagnosticListener>();
        using (DiagnosticListener.AllListeners.Subscribe(observer))
            AssertAdvised(observer, LeakKind.Subscription, "DiagnosticListener.AllListeners", "Subscribe returns");

        AssertReleased(observer);
    }

    [Test]
    public void The_callbacks_of_an_activity_listener_are_one_holder()
    {
        var page = new Page();
        using var source = new ActivitySource("LeakCheck.Orders");
        using (var listener = new ActivityListener { ActivityStarted = page.OnTick, ActivityStopped = page.OnTick })
        {
            listener.ShouldListenTo = candidate => candidate.Name == "LeakCheck.Orders";
            ActivitySource.AddActivityListener(listener);
            AssertAdvised(page, LeakKind.Subscription, "an ActivityListener that was never disposed", "dispose the");
        }

        AssertReleased(page);
    }

    [Test]
    public void The_callback_and_the_state_of_a_meter_listener_are_one_holder()
    {
        var page = new Page();
        using var meter = new Meter("LeakCheck.Orders");
        using (var listener = new MeterListener { MeasurementsCompleted = (_, _) => page.Refresh() })
        {
            listener.EnableMeasurementEvents(meter.CreateCounter<int>("orders"), page);
            listener.Start();
            AssertAdvised(page, LeakKind.Subscription, "a MeterListener that was never disposed", "dispose the");
        }

        AssertReleased(page);
    }

    [Test]
    public void An_observable_instrument_holds_its_callback_until_its_meter_is_disposed()
    {
        var page = new Page();
        using (var meter = new Meter("LeakCheck.Orders"))
        {
            meter.CreateObservableGauge("refreshes", () => page.Refreshes);
            AssertAdvised(page, LeakKind.StoredCallback, "callback of an ObservableGauge", "a Meter of its own");
        }

        AssertReleased(page);
    }

    private sealed class GcMonitor : EventListener;

    private sealed class Observer<T> : IObserver<T>
    {
        private bool isDone;

        public bool Wants(string name) => !isDone && name.Length > 0;

        public void OnCompleted() => isDone = true;

        public void OnError(Exception error) => isDone = true;

        public void OnNext(T value) => isDone = false;
    }
}
