using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.Threading;

namespace LeakCheck.Analysis.Tests.Libraries;

/// <summary>Runs each test on the UI thread of a new application, whose statics are roots.</summary>
internal abstract class AvaloniaTest : AdviceTest
{
    private static readonly HeadlessUnitTestSession Session = HeadlessUnitTestSession.StartNew(typeof(Application));

    protected override IEnumerable<Type> MoreRoots =>
        [typeof(AvaloniaLocator), typeof(Dispatcher), typeof(InputElement), typeof(Control), typeof(Button)];

    protected static Task OnUiThread(Action test) => Session.Dispatch(test, CancellationToken.None);

    protected static T Shown<T>(T window)
        where T : Window
    {
        window.Show();
        Settle();
        return window;
    }

    /// <summary>Runs the layout and the frame after a change, which still refer to what was there before.</summary>
    protected static void Settle()
    {
        Dispatcher.UIThread.RunJobs();
        AvaloniaHeadlessPlatform.ForceRenderTimerTick();
        Dispatcher.UIThread.RunJobs();
    }
}
