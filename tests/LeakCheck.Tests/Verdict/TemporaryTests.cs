namespace LeakCheck.Tests.Verdict;

/// <summary>A value that the test never gave a name to is not one that it holds, whatever unoptimized code keeps.</summary>
[Category("Verdict")]
public class TemporaryTests
{
    [Test]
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

    private static Publisher Make() => new();

    private sealed class Reader : Page
    {
        public Reader(Publisher publisher) => publisher.Changed += OnChanged;
    }
}
