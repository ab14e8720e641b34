using System.Reactive.Subjects;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Data;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

/// <summary>WPF's bindings are tested in LeakCheck.Desktop.Cases.</summary>
internal sealed class BindingsTests : AvaloniaTest
{
    [TestCase(BindingPriority.LocalValue)]
    [TestCase(BindingPriority.Style)]
    public Task An_observable_holds_the_control_that_is_bound_to_it(BindingPriority priority) => OnUiThread(() =>
    {
        var view = new Border();
        using (view.Bind(Visual.OpacityProperty, App.Keep(new Subject<double>()), priority))
            AssertAdvised(view, LeakKind.Subscription, "binding of Opacity to an observable", "Bind returns");

        AssertReleased(view);
    });
}
