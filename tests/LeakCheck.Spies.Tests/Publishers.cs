using System.ComponentModel;
using System.Reflection;

namespace LeakCheck.Spies.Tests;

public interface ISettings
{
    event EventHandler? Changed;

    event Action<string, int>? Saved;

    object? Owner { get; set; }

    int Save(object document);
}

public class Settings : ISettings, INotifyPropertyChanged
{
    private readonly List<Action> listeners = [];

    public Settings(string profile) => Profile = profile;

    public virtual event EventHandler? Changed;

    public virtual event Action<string, int>? Saved;

    public virtual event PropertyChangedEventHandler? PropertyChanged;

    public string Profile { get; }

    public virtual object? Owner { get; set; }

    public int Saves { get; private set; }

    public int Listeners => listeners.Count;

    public virtual int Save(object document)
    {
        Saves++;
        Saved?.Invoke(Profile, Saves);
        PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Saves)));
        return Saves;
    }

    public void Change() => Changed?.Invoke(this, EventArgs.Empty);

    public void Listen(Action listener) => listeners.Add(listener);

    public void DropHandlers() => Changed = null;
}

public interface IClock
{
    event EventHandler Ticked;
}

/// <summary>Keeps each handler's method and a weak reference to its target, and never the delegate.</summary>
public sealed class WeakClock : IClock
{
    private readonly List<(WeakReference Target, MethodInfo Method)> handlers = [];

    public event EventHandler Ticked
    {
        add => handlers.Add(Stopped ? throw new InvalidOperationException("The clock has stopped.") : (new WeakReference(value.Target), value.Method));
        remove => handlers.RemoveAll(handler => handler.Target.Target == value.Target && handler.Method == value.Method);
    }

    public bool Stopped { get; init; }
}
