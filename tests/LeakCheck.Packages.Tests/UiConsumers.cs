using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>The projects that test a UI with its framework's own harness. WPF is in LeakCheck.Desktop.Cases.</summary>
internal static class UiConsumers
{
    public static IReadOnlyList<Consumer> All { get; } =
    [
        new("Avalonia 11 under xUnit 2")
        {
            Package = "LeakCheck.Xunit",
            References =
            [
                "xunit/2.9.3", "xunit.runner.visualstudio/3.1.4", Consumers.TestSdk, "Avalonia.Headless.XUnit/11.3.23",
                "Avalonia.Themes.Simple/11.3.23",
            ],
            Sources = ["Avalonia", "AvaloniaXunit"],
        },
        new("Avalonia 12 and bUnit under xunit.v3")
        {
            Package = "LeakCheck.Xunit",
            References =
            [
                .. Consumers.Xunit3.References, "Avalonia.Headless.XUnit/12.1.6", "Avalonia.Themes.Simple/12.1.6",
                "bunit/2.15.2",
            ],
            Sources = ["Avalonia", "AvaloniaXunit", "AvaloniaSession", "Blazor"],
            Properties = ["OutputType=Exe"],
        },
        new("Avalonia 12 under NUnit")
        {
            Package = "LeakCheck.NUnit",
            References =
                [.. Consumers.CoreOnly.References, "Avalonia.Headless.NUnit/12.1.4", "Avalonia.Themes.Simple/12.0.0"],
            Sources = ["Avalonia", "AvaloniaNUnit"],
        },
    ];
}
