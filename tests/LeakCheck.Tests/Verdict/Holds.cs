using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>Every kind of root. Each holds an object, without the caller's frame learning of the holder, and returns how to let go.</summary>
public static class Holds
{
    private static readonly ConditionalWeakTable<object, object> Table = [];
    private static readonly object Key = new();
    private static readonly TimeSpan Long = TimeSpan.FromHours(1);
    private static object? plain;
    private static (int, object?) inStruct;

    [ThreadStatic]
    private static object? perThread;

    public static IReadOnlyDictionary<string, Func<object, Action>> All { get; } = new Dictionary<string, Func<object, Action>>
    {
        ["static"] = value => Set(held => plain = held, value),
        ["struct in a static"] = value => Set(held => inStruct = (1, held), value),
        ["static of a generic type"] = value => Set(held => Generic<Page>.Value = held, value),
        ["static of a generic type over a struct"] = value => Set(held => Generic<int>.Value = held, value),
        ["thread static"] = value => OnThread(value, held => perThread = held),
        ["thread static of a generic type"] = value => OnThread(value, held => Generic<Page>.PerThread = held),
        ["GC handle"] = value => Free(GCHandle.ToIntPtr(GCHandle.Alloc(value))),
        ["timer"] = Timed,
        ["pending task"] = Pending,
        ["weak table"] = value => Set(held => Table.AddOrUpdate(Key, held!), value),
        ["weak table with a literal key"] = value => Set(held => Table.AddOrUpdate("key", held!), value),
        ["stack"] = value => OnStack(value, KeepWhile),
        ["ref on a stack"] = value => OnStack(value, (slot, wait) => KeepRefWhile(ref Wrap(slot), wait)),
    };

    public static object?[] Contents => [plain, inStruct.Item2, perThread];

    private static Action Set(Action<object?> set, object value)
    {
        set(value);
        return () => set(null);
    }

    private static Action Free(nint handle) => () => GCHandle.FromIntPtr(handle).Free();

    private static Action Timed(object value)
    {
        // The queue holds a timer whose state is the timer itself.
        var state = new object[] { value, 0 };
        state[1] = new Timer(_ => { }, state, Long, Long);
        return Weakly((Timer)state[1], timer => timer.Dispose());
    }

    private static Action Pending(object value)
    {
        var cancel = new CancellationTokenSource();
        _ = Wait(value, cancel.Token);
        return Weakly(cancel, source => source.Cancel());

        static async Task Wait(object held, CancellationToken token)
        {
            await Task.Delay(Long, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            GC.KeepAlive(held);
        }
    }

    private static Action Weakly<T>(T target, Action<T> end)
        where T : class
    {
        var weak = new WeakReference(target);
        return () => end((T)weak.Target!);
    }

    private static Action OnThread(object value, Action<object?> set) => OnStack(value, (slot, wait) =>
    {
        Expect.Apart(() => set(Take(slot)));
        wait();
        set(null);
    });

    private static Action OnStack(object value, Action<StrongBox<object?>, Action> hold)
    {
        var (slot, ready, release) = (new StrongBox<object?>(value), new ManualResetEventSlim(), new ManualResetEventSlim());
        var thread = new Thread(() => hold(slot, () =>
        {
            ready.Set();
            release.Wait();
        }));
        thread.IsBackground = true;
        thread.Start();
        ready.Wait();
        return () =>
        {
            release.Set();
            thread.Join();
        };
    }

    private static object? Take(StrongBox<object?> slot) => Interlocked.Exchange(ref slot.Value, null);

    private static void KeepWhile(StrongBox<object?> slot, Action wait)
    {
        var value = Take(slot);
        wait();
        GC.KeepAlive(value);
    }

    /// <summary>Returns a pointer into the middle of an array that nothing else refers to.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ref object? Wrap(StrongBox<object?> slot) => ref new object?[] { Take(slot), null, null }[2];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void KeepRefWhile(ref object? element, Action wait)
    {
        wait();
        element = null;
    }

    private static class Generic<T>
    {
        public static object? Value;

        [ThreadStatic]
        public static object? PerThread;
    }
}
