using System.Runtime.CompilerServices;

namespace Shop.Tests;

public interface IPriced;

public interface IHolds<T>;

/// <summary>24 bytes.</summary>
public class Item : IPriced
{
    public object? Tag { get; set; }

    public void OnClosed() => Tag = null;
}

public sealed class Gift : Item;

public sealed class Basket<T> : IHolds<T>;

/// <summary>Holds each test's objects, so that no stack frame has to.</summary>
public abstract class ShopFixture
{
    protected static event Action? Closed;

    protected static List<object?> Shelf { get; } = [];

    [TearDown]
    public void Clear()
    {
        Shelf.Clear();
        Closed?.Invoke();
        Closed = null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected static void Stock(int count, Func<object?> make)
    {
        for (var i = 0; i < count; i++)
            Shelf.Add(make());
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected static void Apart(Action action) => action();

    protected static int Count(Func<ObjectProperty, Query> query) => dotMemoryApi.GetSnapshot().GetObjects(query).ObjectsCount;
}
