using System.ComponentModel;
using System.Windows.Forms;
using Microsoft.Win32;
using Timer = System.Windows.Forms.Timer;

namespace LeakCheck.Desktop.Cases;

internal sealed class FormsTests : DesktopTest
{
    private static readonly Order SharedOrder = new();

    private static Form Shell => field ??= Opened(new Form());

    [Test]
    public void A_closed_form_is_collected() => AssertCollected(() => Closed(_ => { }));

    [Test]
    public void A_form_that_is_only_hidden_leaks() => AssertLeaks(Hidden, "OrderForm");

    [Test]
    public void A_form_that_stays_subscribed_leaks() =>
        AssertLeaks(() => Closed(form => Settings.Shared.Changed += form.Refreshed), "FormsTests.cs:");

    [Test]
    public void A_form_that_unsubscribes_as_it_closes_is_collected() => AssertCollected(() => Closed(form =>
    {
        Settings.Shared.Changed += form.Refreshed;
        form.FormClosed += (_, _) => Settings.Shared.Changed -= form.Refreshed;
    }));

    [Test]
    public void An_event_of_another_control_holds_its_subscriber() =>
        AssertLeaks(() => Closed(form => Shell.Resize += form.Refreshed), "Resize");

    [Test]
    public void A_system_event_holds_its_subscriber() =>
        AssertLeaks(() => Closed(form => SystemEvents.DisplaySettingsChanged += form.Refreshed), "SystemEvents");

    [Test]
    public void The_idle_event_holds_its_subscriber() =>
        AssertLeaks(() => Closed(form => Application.Idle += form.Refreshed), "OrderForm.Refreshed");

    [Test]
    public void A_running_timer_holds_its_subscriber() => AssertLeaks(() => Closed(form => Ticking(form)), "Tick");

    [Test]
    public void A_stopped_timer_does_not() => AssertCollected(() => Closed(form => Ticking(form).Stop()));

    [Test]
    public void A_binding_to_a_shared_model_ends_when_the_form_closes() =>
        AssertCollected(() => Closed(form => form.DataBindings.Add("Text", SharedOrder, nameof(Order.Name))));

    [Test]
    public void A_control_that_was_disposed_is_collected() => AssertCollected(() => Hosted(panel => panel.Dispose()));

    [Test]
    public void A_control_that_was_removed_is_collected() => AssertCollected(() => Hosted(Shell.Controls.Remove));

    [Test]
    public void A_control_that_stays_on_a_form_leaks() => AssertLeaks(() => Hosted(panel => panel.Hide()), "Shell");

    protected override void Pump() => Application.DoEvents();

    private static T Opened<T>(T form)
        where T : Form
    {
        form.Show();
        Application.DoEvents();
        return form;
    }

    private static OrderForm Closed(Action<OrderForm> wire)
    {
        var form = new OrderForm();
        wire(form);
        Opened(form).Close();
        return form;
    }

    private static OrderForm Hidden()
    {
        var form = Opened(new OrderForm());
        form.Hide();
        return form;
    }

    private static UserControl Hosted(Action<UserControl> end)
    {
        var panel = new UserControl();
        Shell.Controls.Add(panel);
        Application.DoEvents();
        end(panel);
        return panel;
    }

    private static Timer Ticking(OrderForm form)
    {
        var timer = new Timer { Interval = int.MaxValue };
        timer.Tick += form.Refreshed;
        timer.Start();
        return timer;
    }

    private sealed class OrderForm : Form
    {
        public void Refreshed(object? sender, EventArgs e) => Tag = null;
    }

    private sealed class Order : INotifyPropertyChanged
    {
        public event PropertyChangedEventHandler? PropertyChanged;

        public string Name
        {
            get;
            set
            {
                field = value;
                PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Name)));
            }
        } = "Tea";
    }
}
