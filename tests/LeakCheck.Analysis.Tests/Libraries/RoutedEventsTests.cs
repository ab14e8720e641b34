using Avalonia.Controls;
using LeakCheck.Tests.Diagnosis;
using Page = LeakCheck.Tests.Diagnosis.Page;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class RoutedEventsTests : AvaloniaTest
{
    [Test]
    public Task A_handler_on_a_window_that_lives_on_is_named_by_its_event() => OnUiThread(() =>
    {
        var (page, shell) = (new Page(), Shown(App.Keep(new Window())));
        shell.KeyDown += new Page().OnChanged;
        shell.SizeChanged += page.OnChanged;

        AssertAdvised(page, LeakKind.InstanceEvent, "subscribed to Window.SizeChanged", "Page.OnChanged with -=");
        shell.SizeChanged -= page.OnChanged;
        AssertReleased(page);
    });

    [Test]
    public Task The_event_of_another_type_is_removed_by_its_key() => OnUiThread(() =>
    {
        var (page, panel) = (new Page(), App.Keep(new Panel()));
        panel.AddHandler(Button.ClickEvent, page.OnChanged);

        AssertAdvised(page, LeakKind.InstanceEvent, "subscribed to Button.Click", "RemoveHandler(Button.ClickEvent");
        panel.RemoveHandler(Button.ClickEvent, page.OnChanged);
        AssertReleased(page);
    });

    [Test]
    public Task An_event_of_the_subscriber_is_the_better_culprit() => OnUiThread(() =>
        AssertNearerEventWins(settings => App.Keep(new Button()).Click += (_, _) => GC.KeepAlive(settings)));
}
