using Avalonia.Controls;
using Avalonia.Themes.Fluent;
using LeakCheck.Tests.Diagnosis;
using Page = LeakCheck.Tests.Diagnosis.Page;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class RecycledItemsTests : AvaloniaTest
{
    [Test]
    public Task A_removed_item_stays_in_its_recycled_control_unless_that_is_cleared() => OnUiThread(() =>
    {
        var page = new Page();
        var list = new ListBox { Items = { page } };
        Shown(App.Keep(new Window { Styles = { new FluentTheme() }, Content = list }));
        list.Items.Remove(page);
        Settle();
        AssertAdvised(page, LeakKind.StaticCollection, "keeps for reuse", "ContainerClearing");

        list.ContainerClearing += (_, e) => e.Container.DataContext = null;
        list.Items.Add(page);
        Settle();
        list.Items.Remove(page);
        Settle();
        AssertReleased(page);
    });
}
