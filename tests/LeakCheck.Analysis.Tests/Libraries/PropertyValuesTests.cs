using Avalonia.Controls;
using Avalonia.Input;
using CommunityToolkit.Mvvm.Input;
using LeakCheck.Tests.Diagnosis;
using Page = LeakCheck.Tests.Diagnosis.Page;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class PropertyValuesTests : AvaloniaTest
{
    [Test]
    public Task A_value_goes_by_the_name_of_its_property() => OnUiThread(() =>
    {
        var page = new Page();
        var view = App.Keep(new Border { DataContext = page, Child = new Button() });

        AssertAdvised(page, LeakKind.StaticField, "the property Border.DataContext", "set Border.DataContext to null");
        view.DataContext = null;
        AssertReleased(page);
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_key_binding_of_the_shell_is_cleared_or_removed(bool removes) => OnUiThread(() =>
    {
        var (page, shell) = (new Page(), Shown(App.Keep(new Window())));
        var binding = new KeyBinding { Gesture = new KeyGesture(Key.F5), Command = new RelayCommand(page.Refresh) };
        shell.KeyBindings.Add(binding);

        AssertAdvised(page, LeakKind.StaticField, "KeyBinding.Command", "remove it from InputElement.KeyBindings");
        if (removes)
            shell.KeyBindings.Remove(binding);
        else
            binding.Command = null!;
        AssertReleased(page);
    });

    [Test]
    public Task A_view_that_leaked_through_an_event_is_blamed_before_its_values() => OnUiThread(() =>
    {
        var page = new Page();
        new Page { Content = new Border { DataContext = page } }.Open(App.Settings);

        Assert.That(Blamed(LeakOf(page)), Is.EqualTo(["Settings.Changed"]));
    });
}
