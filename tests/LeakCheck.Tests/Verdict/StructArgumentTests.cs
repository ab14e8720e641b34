namespace LeakCheck.Tests.Verdict;

/// <summary>
/// A helper that makes the check holds its arguments. Where a struct lies differs: Linux x64 copies it to the stack,
/// while Windows and Arm64 pass a pointer to a copy that has no name, in the frame of the caller.
/// </summary>
[Category("Verdict")]
public class StructArgumentTests
{
    [Test]
    public void A_publisher_in_a_large_struct_argument_counts() =>
        AssertHeldByEvent(page => Check(page, new Large(null, null, PublisherOf(page))));

    [Test]
    public void So_does_one_at_the_start_of_the_struct() =>
        AssertHeldByEvent(page => Check(page, new Large(PublisherOf(page), null, null)));

    [Test]
    public void So_does_one_in_a_struct_that_is_passed_as_in() =>
        AssertHeldByEvent(page => CheckIn(page, new Large(null, null, PublisherOf(page))));

    [Test]
    public void So_does_one_in_a_struct_of_two_words() =>
        AssertHeldByEvent(page => Check(page, new Pair(null, PublisherOf(page))));

    [Test]
    public void So_does_one_in_a_struct_of_one_word() =>
        AssertHeldByEvent(page => Check(page, new Single(PublisherOf(page))));

    [Test]
    public void So_does_one_in_a_tuple() =>
        AssertHeldByEvent(page => CheckTuple(page, (1, "two", PublisherOf(page))));

    [Test]
    public void So_does_one_in_a_struct_that_a_type_parameter_stands_for() =>
        AssertHeldByEvent(page => CheckAny(page, (1L, 2L, PublisherOf(page))));

    [Test]
    public void So_does_one_in_a_struct_after_the_arguments_that_fit_in_registers() =>
        AssertHeldByEvent(page => CheckLast(page, 1, 2, 3, 4, 5, 6, 7, 8, new Large(null, null, PublisherOf(page))));

    [Test]
    public void So_does_one_in_the_struct_whose_method_makes_the_check() =>
        AssertHeldByEvent(page => new Large(null, null, PublisherOf(page)).Check(page));

    [Test]
    public void So_does_one_in_the_second_of_two_structs() =>
        AssertHeldByEvent(page => CheckBoth(page, default, new Large(null, PublisherOf(page), null)));

    [Test]
    public void A_struct_argument_whose_publisher_does_not_hold_the_subject_is_no_leak() =>
        Check(new Page(), new Large(null, null, new Publisher()));

    [Test]
    public void A_struct_argument_does_not_make_the_unnamed_values_beside_it_count()
    {
        var page = new Page();
        PublisherOf(page).Raise();
        Check(page, new Large(null, null, new Publisher()));
    }

    [Test]
    public void Nor_does_it_make_the_helpers_own_count() => CheckAfterRaising(new Page(), default);

    private static void AssertHeldByEvent(Action<Page> check) =>
        Assert.That(Expect.Leak(() => check(new Page())).Kind, Is.EqualTo(LeakKind.InstanceEvent));

    private static Publisher PublisherOf(Page page)
    {
        var publisher = new Publisher();
        publisher.Changed += page.OnChanged;
        return publisher;
    }

    private static void Check(Page page, Large held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        held.Keep();
    }

    private static void Check(Page page, Pair held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(held.Second);
    }

    private static void Check(Page page, Single held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(held.Only);
    }

    private static void CheckIn(Page page, in Large held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        held.Keep();
    }

    private static void CheckTuple(Page page, (int, string, Publisher Publisher) held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(held.Publisher);
    }

    private static void CheckAny<T>(Page page, T held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(held);
    }

    private static void CheckLast(Page page, int a, int b, int c, int d, int e, int f, int g, int h, Large held)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive((a + b + c + d + e + f + g + h, held));
    }

    private static void CheckBoth(Page page, Large first, Large second)
    {
        LeakAssert.Collected(page, Expect.AtOnce);
        first.Keep();
        second.Keep();
    }

    private static void CheckAfterRaising(Page page, Large held)
    {
        PublisherOf(page).Raise();
        LeakAssert.Collected(page, Expect.AtOnce);
        held.Keep();
    }

    private readonly record struct Single(Publisher Only);

    private readonly record struct Pair(Publisher? First, Publisher Second);

    private readonly record struct Large(Publisher? First, Publisher? Second, Publisher? Third)
    {
        public void Check(Page page)
        {
            LeakAssert.Collected(page, Expect.AtOnce);
            Keep();
        }

        public void Keep() => GC.KeepAlive(this);
    }
}
