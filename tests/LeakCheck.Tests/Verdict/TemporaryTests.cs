using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>A value that the test never gave a name to is not one that it holds, whatever unoptimized code keeps.</summary>
[Category("Verdict")]
public class TemporaryTests
{
    [Test]
    [SuppressMessage("Reliability", "LEAK201", Justification = "It shows that such a check passes.")]
    public void A_publisher_that_only_the_subject_was_given_does_not_count()
    {
        var reader = new Reader(new Publisher());
        LeakAssert.Collected(reader);
    }

    [Test]
    public async Task It_does_not_count_in_an_async_test()
    {
        var reader = new Reader(Make());
        LeakAssert.Collected(reader);
        await LeakAssert.CollectedAsync(reader);
    }

    [Test]
    public void An_object_that_was_used_and_dropped_does_not_count()
    {
        var page = new Page();
        new Publisher { Kept = page }.Raise();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_variable_whose_block_has_ended_does_not_count()
    {
        var page = new Page();
        using (var scope = new Scope(page))
            GC.KeepAlive(scope);
        using (new Timer(_ => { }, page, Timeout.Infinite, Timeout.Infinite))
            page.Content = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void The_same_variable_counts_inside_its_block_with_a_name_or_without()
    {
        Assert.That(() => Named(new Page()), Throws.TypeOf<LeakException>());
        Assert.That(() => Nameless(new Page()), Throws.TypeOf<LeakException>());
        Assert.That(() => InLoop(new Page()), Throws.TypeOf<LeakException>());

        static void Named(Page page)
        {
            using var scope = new Scope(page);
            LeakAssert.Collected(page, Expect.AtOnce);
        }

        static void Nameless(Page page)
        {
            using (new Scope(page))
                LeakAssert.Collected(page, Expect.AtOnce);
        }

        static void InLoop(Page page)
        {
            foreach (var _ in new List<Page> { page, page })
                LeakAssert.Collected(page, Expect.AtOnce);
        }
    }

    [Test]
    public void The_items_of_a_span_count_for_as_long_as_its_variable_does()
    {
        Assert.That(() => Several(new Page()), Throws.TypeOf<LeakException>());
        Assert.That(() => One(new Page()), Throws.TypeOf<LeakException>());
        Ended(new Page());

        [MethodImpl(MethodImplOptions.NoOptimization)]
        static void Several(Page page)
        {
            Span<Publisher> publishers = [new Publisher(), new Publisher()];
            publishers[1].Changed += page.OnChanged;
            LeakAssert.Collected(page, Expect.AtOnce);
            KeepNamed(publishers);
        }

        [MethodImpl(MethodImplOptions.NoOptimization)]
        static void One(Page page)
        {
            ReadOnlySpan<Publisher> publishers = [new Publisher()];
            publishers[0].Changed += page.OnChanged;
            LeakAssert.Collected(page, Expect.AtOnce);
            KeepNamed(publishers);
        }

        [MethodImpl(MethodImplOptions.NoOptimization)]
        static void Ended(Page page)
        {
            {
                Span<Publisher> publishers = [new Publisher(), new Publisher()];
                publishers[1].Changed += page.OnChanged;
                KeepNamed(publishers);
            }

            LeakAssert.Collected(page);
        }

        // An optimizing compiler gives a variable that is used once no local.
        static void KeepNamed(ReadOnlySpan<Publisher> publishers) => Assert.That(publishers.IsEmpty, Is.False);
    }

    [Test]
    public void A_collection_that_was_stored_and_replaced_does_not_count()
    {
        var page = new Page();
        using var anchor = new Anchor(new List<Page> { page });
        anchor.Held = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_variable_that_the_compiler_keeps_on_the_evaluation_stack_counts() => Assert.That(
        () =>
        {
            var publisher = new Publisher();
            var reader = new Reader(publisher);
            LeakAssert.Collected(reader, Expect.AtOnce);
            GC.KeepAlive(publisher);
        },
        Throws.TypeOf<LeakException>());

    [Test]
    public void A_variable_of_a_wider_type_counts() => Assert.That(
        () =>
        {
            object publisher = new Publisher();
            var reader = new Reader((Publisher)publisher);
            LeakAssert.Collected(reader, Expect.AtOnce);
            GC.KeepAlive(publisher);
        },
        Throws.TypeOf<LeakException>());

    [Test]
    public void A_variable_that_a_generic_method_returned_counts() => Assert.That(
        () =>
        {
            var publisher = Activator.CreateInstance<Publisher>();
            var reader = new Reader(publisher);
            LeakAssert.Collected(reader, Expect.AtOnce);
            GC.KeepAlive(publisher);
        },
        Throws.TypeOf<LeakException>());

    [Test]
    public void A_variable_inside_a_tuple_counts() => Assert.That(
        () =>
        {
            var pair = (Publisher: Make(), Count: 1);
            LeakAssert.Collected(new Reader(pair.Publisher), Expect.AtOnce);
            GC.KeepAlive(pair.Publisher);
        },
        Throws.TypeOf<LeakException>());

    [Test]
    public void A_struct_that_an_initializer_filled_counts() => Assert.That(
        () =>
        {
            var page = new Page();
            var slot = new Slot { Publisher = new Publisher { Kept = page } };
            LeakAssert.Collected(page, Expect.AtOnce);
            GC.KeepAlive(slot.Publisher);
        },
        Throws.TypeOf<LeakException>());

    private static Publisher Make() => new();

    private record struct Slot(Publisher Publisher);

    private sealed class Scope(Page page) : IDisposable
    {
        // Inlined, it would let the compiler do without the object and keep only the page.
        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
        public void Dispose() => GC.KeepAlive(page);
    }

    private sealed class Reader : Page
    {
        public Reader(Publisher publisher) => publisher.Changed += OnChanged;
    }
}
