using System.Windows.Forms;
using Microsoft.Win32;
using Timer = System.Windows.Forms.Timer;

namespace LeakCheck.Desktop.Cases;

internal sealed class FormsAdviceTests : AdviceTest
{
    [Test]
    public void A_system_event_goes_by_its_name() => AssertAdvised(
        Model.Wired(
            model => SystemEvents.DisplaySettingsChanged += model.OnEvent,
            model => SystemEvents.DisplaySettingsChanged -= model.OnEvent),
        "the static event SystemEvents.DisplaySettingsChanged",
        "Model.OnEvent with -=");

    [Test]
    public void The_idle_event_does_too() => AssertAdvised(
        Model.Wired(model => Application.Idle += model.OnEvent, model => Application.Idle -= model.OnEvent),
        "the static event Application.Idle",
        "Model.OnEvent with -=");

    [Test]
    public void A_running_timer_is_stopped() => AssertAdvised(
        follows =>
        {
            var (model, timer) = (new Model(), new Timer { Interval = int.MaxValue });
            timer.Tick += model.OnEvent;
            timer.Start();
            if (follows)
                timer.Stop();
            return model;
        },
        "a running Timer",
        "stop the timer");

    [Test]
    public void A_form_that_is_only_hidden_is_closed() => AssertAdvised(
        follows =>
        {
            var form = new Form { Controls = { new Button() } };
            form.Show();
            form.Hide();
            if (follows)
                form.Close();
            return form;
        },
        "is a window that was never closed",
        "call Close");

    protected override void Pump() => Application.DoEvents();
}
