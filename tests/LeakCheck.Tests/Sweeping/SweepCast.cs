using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Reactive.Subjects;
using System.Threading.Channels;

namespace LeakCheck.Tests.Sweeping;

/// <summary>All that outlives the swept tests.</summary>
internal static class Town
{
    public static event Action? Bell;

    public static Crier Crier { get; private set; } = new();

    public static List<Action> Errands { get; } = [];

    public static List<Errand> Wrapped { get; } = [];

    public static List<ITownListener> Listeners { get; } = [];

    public static List<object> Attic { get; } = [];

    public static Dictionary<Type, Action> Setters { get; } = [];

    public static List<Func<int>> Factories { get; } = [];

    public static Action? OnDone { get; set; }

    public static object? Mayor { get; set; }

    public static Subject<int> News { get; private set; } = new();

    /// <summary>Its observers are no <see cref="IObserver{T}"/>.</summary>
    public static R3.ReactiveProperty<object?> Mood { get; private set; } = new();

    public static Channel<int> Post { get; private set; } = Channel.CreateUnbounded<int>();

    public static TaskCompletionSource Never { get; private set; } = new();

    public static CancellationTokenSource Curfew { get; private set; } = new();

    public static Meter Census { get; private set; } = new("town");

    public static void Ring() => Bell?.Invoke();

    public static void Reset()
    {
        Curfew.Cancel();
        (Bell, OnDone, Mayor, Crier, News, Never, Curfew) = (null, null, null, new(), new(), new(), new());
        Census.Dispose();
        (Post, Mood, Census) = (Channel.CreateUnbounded<int>(), new(), new("town"));
        Errands.Clear();
        Wrapped.Clear();
        Listeners.Clear();
        Attic.Clear();
        Setters.Clear();
        Factories.Clear();
    }
}

internal interface ITownListener
{
    void Hear();
}

internal sealed record Errand(Action Run);

internal sealed class Crier
{
    public event Action? Cried;

    public void Cry() => Cried?.Invoke();
}

internal sealed class Citizen : ITownListener
{
    public int Heard { get; private set; }

    public void Hear() => Heard++;

    public int Count() => Heard;

    public async Task WaitFor(Task task)
    {
        await task.ConfigureAwait(false);
        Hear();
    }

    public async Task ReadPost() => Heard += await Town.Post.Reader.ReadAsync().ConfigureAwait(false);
}

internal sealed class Townsman
{
    private int heard;

    public void Join() => Town.Bell += Hear;

    public void Rejoin() => Town.Bell += Hear;

    private void Hear() => heard++;
}

internal sealed class Stall : IDisposable
{
    private bool closed;

    public event Action? Sold;

    public bool IsOpen => !closed;

    public void Sell() => Sold?.Invoke();

    public void Dispose() => closed = true;
}

/// <summary>It goes back to a pool when it is disposed.</summary>
internal sealed class Barrow : IDisposable
{
    public bool IsDisposed { get; private set; }

    public void Rent() => IsDisposed = false;

    public void Dispose() => IsDisposed = true;
}

/// <summary>Its pool, and not it itself, makes it fit for use again.</summary>
internal sealed class Crate : IDisposable
{
    public bool IsDisposed { get; set; }

    public void Dispose() => IsDisposed = true;
}

internal sealed class Pail : IDisposable
{
#pragma warning disable CA1051 // The pool writes the field itself.
    internal bool disposed;
#pragma warning restore CA1051

    public void Dispose() => disposed = true;
}

internal static class Depot
{
    public static void Lend(Crate crate) => crate.IsDisposed = false;

    public static void Lend(Pail pail) => pail.disposed = false;
}

internal sealed class Scribe : TraceListener
{
    public override void Write(string? message)
    {
    }

    public override void WriteLine(string? message)
    {
    }
}

internal sealed class Sack
{
    public int Weight { get; set; }
}

/// <summary>A service with a timer, a thread and requests in flight.</summary>
internal sealed class Mill : IDisposable
{
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(Town.Curfew.Token);
    private readonly Timer sweep;

    public Mill()
    {
        sweep = new Timer(_ => Stock = 0, null, 500, 500);
        new Thread(new Miller(this, stop.Token).Run) { IsBackground = true }.Start();
    }

    public int Stock { get; private set; }

    public void Dispose()
    {
        stop.Cancel();
        sweep.Dispose();
    }

    public void Halt() => sweep.Change(Timeout.Infinite, Timeout.Infinite);
}

internal sealed class Miller(Mill mill, CancellationToken stop)
{
    public void Run()
    {
        while (!stop.WaitHandle.WaitOne(10))
            _ = Grind();
        mill.Halt();
    }

    private async Task Grind()
    {
        var sack = new Sack();
        await Task.Delay(50).ConfigureAwait(false);
        sack.Weight += mill.Stock;
    }
}

/// <summary>Work that signs up a new object when it is woken, and then waits again.</summary>
internal sealed class Recruiter
{
    private int recruits;

    public async Task Run()
    {
        await Town.Never.Task.ConfigureAwait(false);
        Town.Errands.Add(new Recruit().Drill);
        await Town.Post.Reader.ReadAsync().ConfigureAwait(false);
        recruits++;
    }

    private sealed class Recruit
    {
        private int drills;

        public void Drill() => drills++;
    }
}

/// <summary>A singleton that subscribes, and runs a timer, a loop and a thread, each through a helper.</summary>
internal sealed class Clock : IDisposable
{
    private static readonly Lazy<Clock> Only = new(() => new Clock());

    private readonly Timer timer = new(_ => { }, new Sack(), 1000, 1000);
    private readonly BlockingCollection<int> ticks = [];

    private Clock()
    {
        Town.Bell += new Hand().Move;
        _ = Task.Run(Loop);
        new Thread(() => Wind(new Sack())) { IsBackground = true }.Start();
    }

    public static Clock Instance => Only.Value;

    public void Dispose()
    {
        timer.Dispose();
        ticks.Dispose();
    }

    private async Task Loop()
    {
        var sack = new Sack();
        await Task.Delay(Timeout.Infinite, Town.Curfew.Token).ConfigureAwait(false);
        sack.Weight = ticks.Count;
    }

    private void Wind(Sack sack)
    {
        Town.Curfew.Token.WaitHandle.WaitOne();
        sack.Weight = ticks.Count;
    }

    private sealed class Hand
    {
        private int position;

        public void Move() => position = (position + 1) % 60;
    }
}
