using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Verdict;

public interface IRegistry
{
    void Register(Page page);
}

/// <summary>Registers itself, and never takes that back.</summary>
public sealed class RegisteringPage : Page
{
    public RegisteringPage(IRegistry registry) => registry.Register(this);
}

/// <summary>Code under test that hands out delegates, iterators and queries.</summary>
public static class Product
{
    public static Func<string> LabelFor(Page page) => () => $"{page.Changes} changes";

    public static Func<Task> SaverOf(Page page) => page.SaveAsync;

    public static Func<Page, bool> DistinctFromLast()
    {
        Page? last = null;
        return next => Interlocked.Exchange(ref last, next) != next;
    }

    public static IEnumerable<int> Counts(Queue<Page> queue)
    {
        while (queue.TryDequeue(out var page))
        {
            yield return page.Changes;
            yield return page.Changes;
        }
    }

    public static IEnumerable<Page> Thrice(Page page) => Enumerable.Range(0, 3).Select(_ => page);

    public static async Task<Page> OpenAsync()
    {
        await Task.Delay(20);
        return new Page();
    }

    public static void CountBeside(Publisher publisher, Page page)
    {
        var raised = 0;
        publisher.Changed += (_, _) => raised++;
        Call(_ => page.OnChanged(null, EventArgs.Empty), page);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Call(Action<Page> callback, Page page) => callback(page);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Use(object value) => GC.KeepAlive(value);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Use<T>(in T value)
        where T : struct => GC.KeepAlive(value);
}
