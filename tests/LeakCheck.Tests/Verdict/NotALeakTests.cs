using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>Dead objects, the subject's own cycles and weak references hold nothing.</summary>
[Category("Verdict")]
public class NotALeakTests
{
    private static IEnumerable<TestCaseData> Harmless()
    {
        yield return Case("dead holder", (page, _) => GC.KeepAlive(new Publisher { Kept = page }));
        yield return Case("dead holder with a finalizer", (page, _) => GC.KeepAlive(new Finalizable(page)));
        yield return Case("itself", (page, _) => page.Content = page);
        yield return Case("its own child", (page, _) => page.Content = new Publisher { Kept = new EventHandler(page.OnChanged) });
        yield return Case("weak reference", (page, anchor) => anchor.Held = new WeakReference<Page>(page));
        yield return Case("weak reference that tracks resurrection", (page, anchor) => anchor.Held = new WeakReference(page, trackResurrection: true));
        yield return Case("weak table key whose value refers to it", (page, anchor) => anchor.Held = new ConditionalWeakTable<Page, Publisher> { { page, new Publisher { Kept = page } } });
        yield return Case("weak table value of a dead key", (page, anchor) => anchor.Held = new ConditionalWeakTable<object, Page> { { new object(), page } });

        static TestCaseData Case(string name, Action<Page, Anchor> refer) => new TestCaseData(refer).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(Harmless))]
    public void It_passes(Action<Page, Anchor> refer)
    {
        using var anchor = new Anchor();
        var page = new Page();
        refer(page, anchor);
        LeakAssert.Collected(page);

        using var holder = new Anchor(page);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces, Has.Count.EqualTo(1));
    }

    [TestCaseSource(nameof(Harmless))]
    public async Task It_passes_in_an_async_test(Action<Page, Anchor> refer)
    {
        using var anchor = new Anchor();
        var page = new Page();
        refer(page, anchor);
        await LeakAssert.CollectedAsync(page);
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_weak_handle_passes_and_a_pinning_one_fails()
    {
        var buffer = new byte[16];
        var weak = GCHandle.Alloc(buffer, GCHandleType.Weak);
        LeakAssert.Collected(buffer);
        weak.Free();

        var pinned = GCHandle.Alloc(buffer, GCHandleType.Pinned);
        var leak = Expect.Leak(() => LeakAssert.Collected(buffer, Expect.AtOnce));
        pinned.Free();
        Assert.That(leak.Traces[0].Steps[0].Description, Is.EqualTo("a pinned GCHandle"));
    }

    private sealed class Finalizable(object held)
    {
        ~Finalizable() => GC.KeepAlive(held);
    }
}
