using Avalonia.Controls;
using Avalonia.Themes.Fluent;
using LeakCheck.Tests.Diagnosis;
using Page = LeakCheck.Tests.Diagnosis.Page;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class OpenWindowsTests : AvaloniaTest
{
    [Test]
    public Task A_window_that_is_only_hidden_is_closed() => OnUiThread(() =>
    {
        var window = Shown(new OrderWindow(new Page()));
        window.Hide();
        Settle();

        AssertAdvised(window, LeakKind.StaticCollection, "is a window that was never closed", "call Close");
        window.Close();
        Settle();
        AssertReleased(window);
    });

    [Test]
    public Task All_the_ways_through_an_open_window_are_one_holder() => OnUiThread(() =>
    {
        var page = new Page();
        var window = Shown(new OrderWindow(page));

        AssertAdvised(page, LeakKind.StaticCollection, "OrderWindow that was never closed", "call Close");
        window.Close();
        Settle();
        AssertReleased(page);
    });

    [Test]
    public Task A_window_that_the_application_keeps_is_not_told_to_close() => OnUiThread(() =>
    {
        var page = new Page();
        var shell = Shown(App.Keep(new Window { DataContext = page }));

        AssertAdvised(page, LeakKind.StaticCollection, "open Window in App.State", "set Window.DataContext to null");
        shell.DataContext = null;
        Settle();
        AssertReleased(page);
    });

    [Test]
    public Task A_control_that_is_still_shown_is_removed_from_its_parent() => OnUiThread(() =>
    {
        var view = new Border();
        var shell = Shown(App.Keep(new Window { Content = view }));

        AssertAdvised(view, LeakKind.StaticCollection, "the open Window in App.State", "from its parent");
        shell.Content = null;
        Settle();
        AssertReleased(view);
    });

    [Test]
    public Task An_item_is_taken_out_of_its_list_and_not_out_of_the_controls_made_for_it() => OnUiThread(() =>
    {
        var page = new Page();
        var list = new ListBox { Items = { page } };
        Shown(App.Keep(new Window { Styles = { new FluentTheme() }, Content = list }));

        AssertAdvised(page, LeakKind.StaticCollection, "the open Window", "take the Page out of the ListBox");
        AssertAdvised(page, LeakKind.StaticCollection, "the open Window", "ContainerClearing");
        list.ContainerClearing += (_, e) => e.Container.DataContext = null;
        list.Items.Remove(page);
        Settle();
        AssertReleased(page);
    });

    [Test]
    public Task An_event_of_an_open_window_is_the_better_culprit() => OnUiThread(() =>
    {
        var (page, shell) = (new Page(), Shown(new Window()));
        shell.Closed += page.OnChanged;

        AssertAdvised(page, LeakKind.InstanceEvent, "Closed", "-=");
        shell.Closed -= page.OnChanged;
        AssertReleased(page);
    });

    private sealed class OrderWindow : Window
    {
        private readonly Page page;

        public OrderWindow(Page page)
        {
            var button = new Button { Tag = page };
            button.Click += (_, _) => this.page!.Refresh();
            (this.page, DataContext, Content) = (page, page, button);
        }
    }
}
