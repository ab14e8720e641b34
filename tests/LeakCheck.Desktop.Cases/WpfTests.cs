using System.Collections.ObjectModel;
using System.ComponentModel;
using System.Windows;
using System.Windows.Controls;
using System.Windows.Input;
using System.Windows.Threading;

namespace LeakCheck.Desktop.Cases;

internal sealed class WpfTests : DesktopTest
{
    private static readonly NotifyingModel SharedModel = new();

    private static Window Shell => field ??= Opened(new Window());

    private static DependencyPropertyDescriptor Width =>
        DependencyPropertyDescriptor.FromProperty(FrameworkElement.WidthProperty, typeof(OrderView));

    [Test]
    public void A_view_that_was_never_shown_is_collected() =>
        AssertCollected(() => new OrderView { Content = new Button() });

    [Test]
    public void A_view_that_was_unloaded_is_collected() =>
        AssertCollected(() => Unloaded(view => view.Content = new Button()));

    [Test]
    public void A_closed_window_is_collected() => AssertCollected(() => Shown(window => window.Close()));

    [Test]
    public void A_window_that_is_only_hidden_leaks() => AssertLeaks(() => Shown(window => window.Hide()), "Window");

    [Test]
    public void A_view_that_stays_subscribed_leaks() =>
        AssertLeaks(() => Unloaded(view => Settings.Shared.Changed += view.Refreshed), "WpfTests.cs:");

    [Test]
    public void A_weak_event_does_not_hold_it() => AssertCollected(() => Unloaded(view =>
        WeakEventManager<Settings, EventArgs>.AddHandler(Settings.Shared, nameof(Settings.Changed), view.Refreshed)));

    [Test]
    public void A_routed_event_of_another_element_holds_its_subscriber() =>
        AssertLeaks(() => Unloaded(view => Shell.SizeChanged += view.Refreshed), "OrderView.Refreshed");

    [Test]
    public void A_command_binding_holds_its_handler() => AssertLeaks(
        () => Unloaded(view => Shell.CommandBindings.Add(new CommandBinding(ApplicationCommands.Save, view.Refreshed))),
        "OrderView.Refreshed");

    [Test]
    public void A_property_descriptor_holds_what_it_watches() =>
        AssertLeaks(() => Unloaded(view => Width.AddValueChanged(view, view.Refreshed)), "OrderView");

    [Test]
    public void It_lets_go_when_the_handler_is_removed() => AssertCollected(() => Unloaded(view =>
    {
        Width.AddValueChanged(view, view.Refreshed);
        Width.RemoveValueChanged(view, view.Refreshed);
    }));

    [Test]
    public void A_running_timer_holds_its_subscriber() => AssertLeaks(() => Unloaded(view => Ticking(view)), "Tick");

    [Test]
    public void A_stopped_timer_does_not() => AssertCollected(() => Unloaded(view => Ticking(view).Stop()));

    [Test]
    public void A_bound_model_that_cannot_notify_leaks_if_it_refers_to_its_view() => AssertLeaks(
        () =>
        {
            var model = new PlainModel();
            model.View = ViewOf(model);
            return model;
        },
        "PlainModel");

    [Test]
    public void A_bound_model_that_notifies_is_collected() => AssertCollected(() =>
    {
        var model = new NotifyingModel();
        model.View = ViewOf(model);
        return model;
    });

    [Test]
    public void A_view_of_a_shared_model_is_collected() => AssertCollected(() => ViewOf(SharedModel));

    [Test]
    public void A_view_of_a_shared_list_is_collected() =>
        AssertCollected(() => Unloaded(view => view.Content = new ListBox { ItemsSource = SharedModel.Rows }));

    protected override void Pump() => Idle();

    private static void Idle() => Dispatcher.CurrentDispatcher.Invoke(() => { }, DispatcherPriority.SystemIdle);

    private static Window Opened(Window window)
    {
        (window.Width, window.Height) = (200, 200);
        window.Show();
        Idle();
        return window;
    }

    private static Window Shown(Action<Window> end)
    {
        var window = Opened(new Window());
        end(window);
        return window;
    }

    private static OrderView Unloaded(Action<OrderView> wire)
    {
        var view = new OrderView();
        wire(view);
        Shell.Content = view;
        Idle();
        Shell.Content = null;
        return view;
    }

    private static OrderView ViewOf(PlainModel model) => Unloaded(view =>
    {
        var text = new TextBlock { DataContext = model };
        text.SetBinding(TextBlock.TextProperty, nameof(PlainModel.Name));
        view.Content = text;
    });

    private static DispatcherTimer Ticking(OrderView view)
    {
        var timer = new DispatcherTimer { Interval = TimeSpan.FromDays(1) };
        timer.Tick += view.Refreshed;
        timer.Start();
        return timer;
    }

    internal class PlainModel
    {
        public string Name { get; set; } = "Tea";

        public object? View { get; set; }
    }

    internal sealed class NotifyingModel : PlainModel, INotifyPropertyChanged
    {
        public event PropertyChangedEventHandler? PropertyChanged;

        public ObservableCollection<string> Rows { get; } = ["Tea"];

        public void Notify() => PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Name)));
    }

    private sealed class OrderView : UserControl
    {
        public void Refreshed(object? sender, EventArgs e) => Tag = null;
    }
}
