namespace LeakCheck.Tests.Verdict;

/// <summary>Every root that is not the test's is a holder, by either way of judging.</summary>
[Category("Verdict")]
public class RootTests
{
    private static readonly Dictionary<string, (LeakKind Kind, string Root)> Expected = new()
    {
        ["static"] = (LeakKind.StaticField, "static Holds.plain"),
        ["struct in a static"] = (LeakKind.StaticField, "static Holds.inStruct"),
        ["static of a generic type"] = Generic(LeakKind.StaticField, "static Holds.Generic<Page>.Value"),
        ["static of a generic type over a struct"] = Generic(LeakKind.StaticField, "static Holds.Generic<int>.Value"),
        ["thread static"] = (LeakKind.ThreadStatic, "thread static Holds.perThread"),
        ["thread static of a generic type"] = Generic(LeakKind.ThreadStatic, "thread static Holds.Generic<Page>.PerThread"),
        ["GC handle"] = (LeakKind.GCHandle, "a GCHandle"),
        ["timer"] = (LeakKind.Timer, "the runtime's timer queue"),
        ["pending task"] = (LeakKind.PendingTask, "the runtime's timer queue"),
        ["weak table"] = (LeakKind.WeakTableValue, "static Holds.Key"),
        ["weak table with a literal key"] = (LeakKind.WeakTableValue, "weak-table value of an immortal key"),
        ["stack"] = (LeakKind.ThreadStack, "another thread, in Holds.KeepWhile"),
        ["ref on a stack"] = (LeakKind.ThreadStack, "another thread, in "),
    };

    private static IEnumerable<string> Kinds => Holds.All.Keys;

    [TestCaseSource(nameof(Kinds))]
    public void It_is_a_leak_until_it_lets_go(string kind)
    {
        var page = new Page();
        var release = Holds.All[kind](page);
        var leak = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
        release();

        AssertNames(leak, kind);
        LeakAssert.Collected(page, Expect.Patiently);
    }

    [TestCaseSource(nameof(Kinds))]
    public async Task It_is_a_leak_in_an_async_test_until_it_lets_go(string kind)
    {
        var page = new Page();
        var release = Holds.All[kind](page);
        var leak = await Expect.LeakAsync(LeakAssert.CollectedAsync(page, Expect.AtOnce));
        release();

        AssertNames(leak, kind);
        await LeakAssert.CollectedAsync(page, Expect.Patiently);
    }

    [TestCaseSource(nameof(Kinds))]
    public void It_is_a_leak_through_the_closure_of_the_test(string kind)
    {
        var page = new Page();
        var release = Holds.All[kind](new Func<int>(() => page.Changes));
        var leak = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
        release();

        Assert.That(leak.Traces[0].Steps[^1].Description, Is.EqualTo("captured `page`"));
        LeakAssert.Collected(page, Expect.Patiently);
    }

    [TestCaseSource(nameof(Kinds))]
    public void It_is_explained_when_the_collector_is_the_judge(string kind)
    {
        Action? release = null;
        var leak = Expect.Leak(() => LeakAssert.CollectedAfter(
            () =>
            {
                var page = new Page();
                release = Holds.All[kind](page);
                return page;
            },
            Expect.AtOnce));
        release!();

        AssertNames(leak, kind);
    }

    /// <summary>Only from .NET 10 on does the runtime say where a generic type's statics are. The verdict never needs it.</summary>
    private static (LeakKind, string) Generic(LeakKind kind, string root) => Environment.Version.Major >= 10 ? (kind, root) : (LeakKind.Unknown, "");

    private static void AssertNames(Leak leak, string kind)
    {
        Assert.That(leak.Traces, Has.Count.EqualTo(1), leak.ToString());
        Assert.That(leak.Traces[0].Steps[0].Description, Does.StartWith(Expected[kind].Root), leak.ToString());
        if (Expected[kind].Kind != LeakKind.Unknown)
            Assert.That(leak.Kind, Is.EqualTo(Expected[kind].Kind), leak.ToString());
    }
}
