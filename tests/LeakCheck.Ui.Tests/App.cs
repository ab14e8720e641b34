using Avalonia;
using Avalonia.Headless;
using Avalonia.Themes.Fluent;

namespace LeakCheck.Ui.Tests;

public sealed class App : Application
{
    private static readonly HeadlessUnitTestSession Session = HeadlessUnitTestSession.StartNew(typeof(App));

    /// <summary>Runs a test on the UI thread of a new application.</summary>
    public static Task Run(Action test) => Session.Dispatch(test, CancellationToken.None);

    public static Task RunAsync(Func<Task> test) => Session.Dispatch(
        async () =>
        {
            await test();
            return true;
        },
        CancellationToken.None);

    public override void Initialize() => Styles.Add(new FluentTheme());
}
