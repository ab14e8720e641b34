using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Tests.Verdict;

/// <summary>Beside a large heap, a check asks the inspector before it pays for a full collection.</summary>
[Category("Verdict")]
public class LargeHeapTests
{
    private static object? revived;

    [TearDown]
    public void Settle()
    {
        Collector.Settle();
        revived = null;
    }

    [Test]
    public void A_released_object_passes_in_one_look_and_a_held_one_fails()
    {
        using var ballast = new Anchor(new object[2 << 20]);
        var page = new Page();
        LeakAssert.Collected(page);
        Collector.Collect();
        Assert.That(Collector.IsCostly());

        var looks = Inspector.Looks;
        LeakAssert.Collected(page);
        Assert.That(Inspector.Looks, Is.EqualTo(looks + 1));

        using var anchor = new Anchor(page);
        var leak = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
        Assert.That(leak.Kind, Is.EqualTo(LeakKind.StaticCollection));
    }

    [TestCase(false, 0)]
    [TestCase(true, 1)]
    public void Before_a_collection_a_dead_holder_counts_if_a_finalizer_could_revive_it(bool hasFinalizer, int survivors)
    {
        var page = new Page();
        using (var anchor = new Anchor())
        {
            Expect.Apart(() => anchor.Held = hasFinalizer ? new Reviver(page) : new Page { Content = page });
            Collector.Settle();
        }

        using var subject = Subject.Unchecked(page);
        var query = new HeapQuery(Question.Holders, [subject.Handle])
        {
            TestHoldsSubjects = true,
            Explain = false,
            IsUncollected = true,
        };
        Assert.That(Inspector.Ask(query, test: null).Survivors, Is.EqualTo(survivors));
        GC.KeepAlive(page);
    }

    private sealed class Reviver(Page page)
    {
        ~Reviver() => revived ??= page;
    }
}
