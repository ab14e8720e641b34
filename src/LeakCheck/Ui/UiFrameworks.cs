namespace LeakCheck.Ui;

/// <summary>The UI frameworks that LeakCheck knows. It neither loads nor starts one.</summary>
internal static class UiFrameworks
{
    private static readonly Func<UiThread?>[] Finders = [WpfThread.Find, FormsThread.Find, AvaloniaThread.Find];

    /// <summary>Those for which the calling thread is a UI thread. WPF and Windows Forms can share one.</summary>
    public static List<UiThread> OnThisThread() =>
        [.. Finders.Select(find => find()).OfType<UiThread>().Where(thread => !thread.IsGone)];
}
