using Avalonia;
using Avalonia.Animation;
using Avalonia.Controls;
using Avalonia.Controls.Shapes;
using Avalonia.Data;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.Media;
using Avalonia.Threading;
using static LeakCheck.Ui.Tests.Views;

namespace LeakCheck.Ui.Tests;

/// <summary>Everyday Avalonia tests, none of which has a pump.</summary>
public class OrdinaryTests
{
    private static readonly Order Shared = new();
    private static readonly LeakOptions Brief = new() { Timeout = TimeSpan.FromMilliseconds(50) };

    /// <summary>Some of these wait for a timer of Avalonia's. A check passes as soon as it can.</summary>
    private static readonly LeakOptions Patient = new() { Timeout = TimeSpan.FromSeconds(10) };

    private static readonly Dictionary<string, Func<object>> Clean = new()
    {
        ["never shown"] = () => new OrderView { Content = new Button() },
        ["empty view"] = () => Visit(null),
        ["text"] = () => Visit(new TextBlock { Text = "Tea" }),
        ["button"] = () => Visit(BigButton()),
        ["clicked button"] = () => Visit(BigButton(), (window, _) => Click(window)),
        ["hovered button"] = () => Visit(BigButton(), (window, _) => Hover(window)),
        ["check box"] = () => Visit(new CheckBox { IsChecked = true }),
        ["slider"] = () => Visit(new Slider { Value = 40 }),
        ["shape"] = () => Visit(new Ellipse { Fill = Brushes.Red }),
        ["text box"] = () => Visit(new TextBox { Text = "Tea" }),
        ["typed text"] = () => Visit(new TextBox(), Type),
        ["list"] = () => Visit(new ListBox { ItemsSource = Shared.Lines, SelectedIndex = 1 }),
        ["tree"] = () => Visit(new TreeView { ItemsSource = Shared.Lines }),
        ["tabs"] = () => Visit(new TabControl { ItemsSource = new Order().Lines, SelectedIndex = 2 }),
        ["combo box"] = () => Visit(new ComboBox { ItemsSource = Shared.Lines, SelectedIndex = 0 }),
        ["scroll viewer"] = () => Visit(new ScrollViewer { Content = new Border { Height = 900 } }),
        ["expander"] = () => Visit(new Expander { IsExpanded = true, Content = "Tea" }),
        ["endless progress"] = () => Visit(new ProgressBar { IsIndeterminate = true }),
        ["calendar"] = () => Visit(new Calendar()),
        ["transition"] = () => Visit(null, Fade),
        ["bound view"] = () => Visit(Bound(Shared)),
        ["posted work"] = () => Visit(null, (_, view) => Dispatcher.UIThread.Post(view.InvalidateMeasure)),
        ["stopped timer"] = () => Visit(null, (_, view) => StartTimer(view).Stop()),
        ["closed window"] = () => Close(null),
        ["closed window with a list"] = () => Close(new ListBox { ItemsSource = Shared.Lines }),
        ["closed window after a click"] = () => Close(BigButton(), Click),
        ["closed window after Tab"] = () => Close(new TextBox(), PressTab),
        ["closed dialog"] = Dialog,
        ["closed flyout"] = FlyoutContent,
        ["model of a removed view"] = () => Model(order => Visit(Bound(order))),
        ["model of a closed window"] = () => Model(order => Close(Bound(order))),
    };

    private static readonly Dictionary<string, (Func<object> Make, string Holder)> Leaking = new()
    {
        ["running timer"] = (() => Visit(null, (_, view) => StartTimer(view)), "DispatcherTimer.Tick"),
        ["application's event"] = (() => Visit(null, FollowTheme), "App.ActualThemeVariantChanged"),
        ["window's event"] = (() => Visit(null, (window, view) => window.Closed += view.Refresh), "Closed"),
        ["routed event"] = (() => Visit(null, (window, view) => window.KeyDown += view.Refresh), "OrderView.Refresh"),
        ["model's event"] = (() => Visit(null, (_, view) => Shared.PropertyChanged += view.Refresh), "PropertyChanged"),
        ["list's event"] = (() => Visit(null, FollowLines), "CollectionChanged"),
        ["window's tag"] = (() => Visit(null, (window, view) => window.Tag = view), "OrderView"),
        ["resource"] = (() => Visit(null, (_, view) => Application.Current!.Resources["last"] = view), "OrderView"),
        ["item in a recycled container"] = (RemovedItem, "keeps for reuse"),
        ["window left open"] = (() => Open(null), "Window"),
        ["open window's model"] = (() => Model(order => Open(Bound(order))), "Order"),
    };

    private static IEnumerable<string> CleanNames => Clean.Keys;

    private static IEnumerable<string> LeakingNames => Leaking.Keys;

    [TestCaseSource(nameof(CleanNames))]
    public Task Without_a_leak_the_check_passes(string name) => App.Run(() =>
    {
        LeakAssert.CollectedAfter(Clean[name], Patient);

        var held = Clean[name]();
        LeakAssert.Collected(held, Patient);
    });

    [TestCaseSource(nameof(LeakingNames))]
    public Task A_leak_is_found_and_not_put_down_to_the_queue(string name) => App.Run(() =>
    {
        var (make, holder) = Leaking[name];

        var failure = Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(make, Brief));

        Assert.That(failure.Message, Does.Contain(holder).And.Not.Contain("queued"));
    });

    private static TextBlock Bound(Order order) =>
        new() { DataContext = order, [!TextBlock.TextProperty] = new Binding(nameof(Order.Name)) };

    private static Order Model(Action<Order> use)
    {
        var order = new Order();
        use(order);
        return order;
    }

    private static DispatcherTimer StartTimer(OrderView view)
    {
        var timer = new DispatcherTimer { Interval = TimeSpan.FromHours(1) };
        timer.Tick += view.Refresh;
        timer.Start();
        return timer;
    }

    private static void FollowTheme(Window window, OrderView view) =>
        Application.Current!.ActualThemeVariantChanged += view.Refresh;

    private static void FollowLines(Window window, OrderView view) => Shared.Lines.CollectionChanged += view.Refresh;

    private static void Type(Window window, OrderView view)
    {
        ((TextBox)view.Content!).Focus();
        window.KeyTextInput("Tea");
    }

    private static void PressTab(Window window) => window.KeyPressQwerty(PhysicalKey.Tab, RawInputModifiers.None);

    private static void Fade(Window window, OrderView view)
    {
        var duration = TimeSpan.FromMilliseconds(100);
        view.Transitions = [new DoubleTransition { Property = Visual.OpacityProperty, Duration = duration }];
        view.Opacity = 0;
    }

    private static Window Dialog()
    {
        var dialog = new Window { Content = BigButton() };
        _ = dialog.ShowDialog(Open(null));
        dialog.Close();
        return dialog;
    }

    private static OrderView FlyoutContent()
    {
        var (button, content) = (BigButton(), new OrderView());
        Open(button);
        var flyout = new Flyout { Content = content };
        flyout.ShowAt(button);
        flyout.Hide();
        return content;
    }

    private static Order RemovedItem()
    {
        var (order, list) = (new Order(), new ListBox());
        list.Items.Add(order);
        Open(list);
        list.Items.Clear();
        return order;
    }
}
