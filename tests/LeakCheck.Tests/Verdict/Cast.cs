using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>The object under check in most tests.</summary>
public class Page
{
    public object? Content { get; set; }

    public int Changes { get; private set; }

    public void OnChanged(object? sender, EventArgs e) => Changes++;

    public async Task SaveAsync()
    {
        await Task.Yield();
        Changes++;
    }

    public async Task WaitAsync(Task signal)
    {
        await signal;
        Changes++;
    }
}

public sealed class Publisher
{
    public event EventHandler? Changed;

    public object? Kept { get; set; }

    public void Raise() => Changed?.Invoke(this, EventArgs.Empty);
}

/// <summary>An entry in a static dictionary. The anchor itself refers to nothing, so the static is the only holder.</summary>
public sealed class Anchor : IDisposable
{
    private static readonly ConcurrentDictionary<Guid, object?> Live = [];

    private readonly Guid key = Guid.NewGuid();

    public Anchor(object? held = null) => Held = held;

    public object? Held
    {
        get => Live[key];
        set => Live[key] = value;
    }

    public void Dispose() => Live.TryRemove(key, out _);
}

public static class Expect
{
    /// <summary>For a check that must fail: it makes its minimum of attempts and waits no longer.</summary>
    public static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };

    /// <summary>For a check that must pass once work in flight has ended, however slow the machine.</summary>
    public static readonly LeakOptions Patiently = new() { Timeout = TimeSpan.FromSeconds(60) };

    /// <summary>Whether these tests are compiled without optimization, as the packages arrange for their users.</summary>
    public static bool IsUnoptimized { get; } =
        typeof(Expect).Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled == true;

    public static Leak Leak(Action check) => Assert.Throws<LeakException>(() => check())!.Leaks.Single();

    public static async Task<Leak> LeakAsync(Task check)
    {
        try
        {
            await check;
        }
        catch (LeakException exception)
        {
            return exception.Leaks.Single();
        }

        throw new AssertionException("The check passed.");
    }

    /// <summary>Runs code in a frame that is gone afterwards, whatever the build leaves in it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Apart(Action action) => action();
}
