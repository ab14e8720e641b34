using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Callbacks;

internal sealed class Logger
{
    public int Lines { get; private set; }

    public void Write(object? line) => Lines++;
}

internal sealed class Document;

/// <summary>Makes callbacks of every shape, away from the test's own closures.</summary>
internal sealed class Screen
{
    public Logger Log { get; } = new();

    public Action? OnClose { get; set; }

    public Screen? Parent { get; set; }

    public List<Screen> Children { get; } = [];

    public static Action Logging(Logger logger) => () => logger.Write("done");

    public static Action Logging(Logger logger, Document document) => () => logger.Write(document);

    public static Action LoggingValues(Logger logger, int count, string title, DateTime? due, DayOfWeek day) => () => logger.Write((count, title, due, day));

    public static Action LoggingPair((int Id, Document Document) entry, Logger logger) => () => logger.Write(entry);

    public static Action LoggingAll(Document[] documents) => () => Array.Clear(documents);

    public static Action LoggingBesideSibling(Logger logger, Document document)
    {
        Array.ForEach([1], _ => GC.KeepAlive(document));
        return () => logger.Write("done");
    }

    public static Action LoggingInInnerScope(Document document)
    {
        foreach (var logger in new[] { new Logger() })
            return () => logger.Write(document);
        throw new InvalidOperationException();
    }

    public static Action Twice(Action inner) => () =>
    {
        inner();
        inner();
    };

    public static Action Weakly(WeakReference<Screen> weak) => () =>
    {
        if (weak.TryGetTarget(out var screen))
            screen.Close();
    };

    public Action Closing() => () => Close();

    public Func<Task> ClosingLater() => async () =>
    {
        await Task.Yield();
        Close();
    };

    public void Close() => Log.Write("closed");
}

/// <summary>Code under test that is given a completion.</summary>
internal sealed class Downloader
{
    public Action? Pending { get; set; }

    public event Action? Finished;

    public static void CompleteTwice(Action completion)
    {
        Fail(completion);
        Succeed(completion);
    }

    public static void Forget(Action completion) => ArgumentNullException.ThrowIfNull(completion);

    public void Start(Action completion) => Pending = completion;

    public void StartWrapped(Action completion) => Pending = () => completion();

    public void Finish()
    {
        Pending?.Invoke();
        Finished?.Invoke();
    }

    // Optimized code would otherwise leave no frame to report.
    [MethodImpl(MethodImplOptions.NoOptimization)]
    private static void Fail(Action completion) => completion();

    [MethodImpl(MethodImplOptions.NoOptimization)]
    private static void Succeed(Action completion) => completion();
}

internal static class Services
{
    public static Downloader Downloader { get; set; } = new();
}
