using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

// The code under test. It is an assembly of its own, which a Release build optimizes whatever the tests are.
namespace Shop;

public interface IGadget
{
    void On();
}

public interface IRegistry
{
    void Register(Gadget? gadget);
}

public enum Side
{
    Left,
    Right,
}

public record struct Margin(double X, double Y);

public record struct Slot<T>(T Value, int Number);

public sealed record Rig(Hub Hub, Gadget Gadget);

public sealed class Gadget : IGadget, IDisposable
{
    private Action? listener;

    public Gadget()
    {
    }

    public Gadget(Hub hub) => hub.Ping += On;

    public int Pings { get; private set; }

    public Gadget? Partner { get; set; }

    public List<object> Parts { get; } = [];

    public void On() => Pings++;

    public void Listen(Hub hub) => hub.Ping += listener ??= () => Pings++;

    public void Leave(Hub hub) => hub.Ping -= listener;

    public void Join(IRegistry registry) => registry.Register(this);

    public void Leave(IRegistry registry) => registry.Register(null);

    public void Break() => throw new InvalidOperationException();

    public async Task SaveAsync()
    {
        await Task.Yield();
        On();
    }

    public async ValueTask<int> CountAsync()
    {
        await Task.Yield();
        return Pings;
    }

    public async Task WaitAsync(Task signal)
    {
        await signal;
        On();
    }

    public void Dispose() => On();
}

public sealed class Hub
{
    public event Action? Ping;

    public void Raise() => Ping?.Invoke();

    public void Clear() => Ping = null;
}

public sealed class WeakHub
{
    private readonly List<WeakReference<Gadget>> gadgets = [];

    public void Add(Gadget gadget) => gadgets.Add(new(gadget));
}

public sealed class Catalog
{
    private readonly HashSet<Gadget> gadgets = [];

    public void Add(Gadget gadget) => gadgets.Add(gadget);

    public void Remove(Gadget gadget) => gadgets.Remove(gadget);
}

public sealed class Frame
{
    public Gadget? Content { get; set; }
}

public sealed class Key;

public sealed class Scope : IDisposable
{
    public void Dispose()
    {
    }
}

public sealed class Lease<T>(T value) : IDisposable
{
    public T Value => value;

    public void Dispose()
    {
    }
}

public static class Workshop
{
    public static ConditionalWeakTable<Key, Gadget> Notes { get; } = [];

    public static Gadget Make() => new();

    public static void Make(out Gadget gadget) => gadget = new();

    public static Rig Assemble() => new(new Hub(), new Gadget());

    public static async Task<Gadget> MakeAsync()
    {
        await Task.Yield();
        return new Gadget();
    }

    public static int Visit(params Gadget[] gadgets) => gadgets.Sum(gadget => gadget.Pings);

    public static Func<int> Counter(Gadget gadget) => () => gadget.Pings;

    public static Predicate<Gadget?> DiffersFromLast()
    {
        Gadget? last = null;
        return next => last != (last = next);
    }

    public static IEnumerator<int> Readings(Gadget gadget)
    {
        while (true)
            yield return gadget.Pings;
    }

    public static IEnumerable<long> Multiples(Gadget gadget) =>
        Enumerable.Range(1, 3).Select(n => (long)n * gadget.Pings);

    public static void Run(Action action) => action();

    public static async Task RunAsync(Func<Task> action) => await action();

    public static void RunOnThread(Action action)
    {
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                action();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        });
        thread.Start();
        thread.Join();
        failure?.Throw();
    }
}
