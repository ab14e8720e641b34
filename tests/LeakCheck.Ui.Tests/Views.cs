using System.Collections.ObjectModel;
using System.ComponentModel;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.Threading;

namespace LeakCheck.Ui.Tests;

public sealed class OrderView : UserControl
{
    public void Refresh(object? sender, EventArgs e) => InvalidateVisual();
}

public sealed class Order : INotifyPropertyChanged
{
    public event PropertyChangedEventHandler? PropertyChanged;

    public string Name { get; set; } = "Tea";

    public ObservableCollection<string> Lines { get; } = ["one", "two", "three"];

    public void Rename() => PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Name)));
}

/// <summary>What tests do to views. Nothing here runs the queue after a view has been removed.</summary>
internal static class Views
{
    private static readonly Point Inside = new(20, 15);

    /// <summary>Shows a view in a window that stays open, uses it, and removes it.</summary>
    public static OrderView Visit(Control? content, Action<Window, OrderView>? use = null)
    {
        var view = new OrderView { Content = content };
        var window = Open(view);
        use?.Invoke(window, view);
        window.Content = null;
        return view;
    }

    /// <summary>Shows a window, uses it, and closes it.</summary>
    public static Window Close(Control? content, Action<Window>? use = null)
    {
        var window = Open(content);
        use?.Invoke(window);
        window.Close();
        return window;
    }

    public static Window Open(Control? content)
    {
        var window = new Window { Width = 300, Height = 200, Content = content };
        window.Show();
        Dispatcher.UIThread.RunJobs();
        return window;
    }

    public static void Click(Window window)
    {
        window.MouseDown(Inside, MouseButton.Left);
        window.MouseUp(Inside, MouseButton.Left);
    }

    public static void Hover(Window window) => window.MouseMove(Inside);

    public static Button BigButton() => new() { Width = 300, Height = 200, Content = "Save" };
}
