using System.ComponentModel;
using System.Windows;
using System.Windows.Controls;
using System.Windows.Controls.Primitives;
using System.Windows.Data;
using System.Windows.Threading;

namespace LeakCheck.Desktop.Cases;

internal sealed class WpfAdviceTests : AdviceTest
{
    private static readonly Border Card = new();

    private static Window Shell => field ??= Opened(new Window());

    [Test]
    public void A_routed_event_goes_by_its_name() => AssertAdvised(
        Model.Wired(model => Shell.SizeChanged += model.OnEvent, model => Shell.SizeChanged -= model.OnEvent),
        "subscribed to Window.SizeChanged",
        "Model.OnEvent with -=");

    [Test]
    public void An_event_that_is_not_routed_does_too() => AssertAdvised(
        Model.Wired(model => Shell.IsVisibleChanged += model.OnValue, model => Shell.IsVisibleChanged -= model.OnValue),
        "subscribed to Window.IsVisibleChanged",
        "Model.OnValue with -=");

    [Test]
    public void The_event_of_another_type_is_removed_by_its_key() => AssertAdvised(
        Model.Wired(
            model => Shell.AddHandler(ButtonBase.ClickEvent, new RoutedEventHandler(model.OnEvent)),
            model => Shell.RemoveHandler(ButtonBase.ClickEvent, new RoutedEventHandler(model.OnEvent))),
        ".Click",
        "ClickEvent, …)");

    [Test]
    public void A_value_changed_handler_is_removed() => AssertAdvised(
        follows =>
        {
            var width = DependencyPropertyDescriptor.FromProperty(FrameworkElement.WidthProperty, typeof(Border));
            var (view, model) = (new Border(), new Model());
            view.Tag = model;
            width.AddValueChanged(view, model.OnEvent);
            if (follows)
                width.RemoveValueChanged(view, model.OnEvent);
            return model;
        },
        "value-changed handler of Width",
        "call RemoveValueChanged");

    [Test]
    public void A_binding_to_a_source_that_cannot_notify_is_made_once() => AssertAdvised(
        follows =>
        {
            var model = new Model();
            var text = new TextBlock { DataContext = model };
            var mode = follows ? BindingMode.OneTime : BindingMode.OneWay;
            text.SetBinding(TextBlock.TextProperty, new Binding(nameof(Model.Name)) { Mode = mode });
            model.View = text;
            return model;
        },
        "binding to a source without INotifyPropertyChanged",
        "Mode=OneTime");

    [Test]
    public void A_running_timer_is_stopped() => AssertAdvised(
        follows =>
        {
            var (model, timer) = (new Model(), new DispatcherTimer { Interval = TimeSpan.FromDays(1) });
            timer.Tick += model.OnEvent;
            timer.IsEnabled = !follows;
            return model;
        },
        "a running DispatcherTimer",
        "stop the timer");

    [Test]
    public void A_value_goes_by_the_name_of_its_property() => AssertAdvised(
        Model.Wired(model => Card.Tag = model, _ => Card.Tag = null),
        "the property Border.Tag",
        "set Border.Tag to null");

    [Test]
    public void A_window_that_is_only_hidden_is_closed() => AssertAdvised(
        follows =>
        {
            var window = Opened(new Window { Content = new Button() });
            window.Hide();
            if (follows)
                window.Close();
            return window;
        },
        "is a window that was never closed",
        "call Close");

    [Test]
    public void A_window_that_the_application_keeps_is_not_told_to_close() => AssertAdvised(
        Model.Wired(model => Shell.DataContext = model, _ => Shell.DataContext = null),
        "still in use by the open Window",
        "set Window.DataContext to null");

    protected override void Pump() => Idle();

    private static void Idle() => Dispatcher.CurrentDispatcher.Invoke(() => { }, DispatcherPriority.SystemIdle);

    private static Window Opened(Window window)
    {
        (window.Width, window.Height) = (200, 200);
        window.Show();
        Idle();
        return window;
    }
}
