using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

[Category("Verdict")]
public class NoInstancesTests
{
    private interface IScreen;

    private interface IModel<T>;

    private static IEnumerable<TestCaseData> Matches()
    {
        yield return Case(typeof(Screen), () => new Screen());
        yield return Case(typeof(Screen), () => new Dialog());
        yield return Case(typeof(IScreen), () => new Dialog());
        yield return Case(typeof(Model<>), () => new Model<string>());
        yield return Case(typeof(Model<>), () => new Dialog.Model());
        yield return Case(typeof(Model<int>), () => new Model<int>());
        yield return Case(typeof(IModel<>), () => new Model<int>());
        yield return Case(typeof(IModel<Dialog>), () => new Dialog.Model());
        yield return Case(typeof(IModel<Recursive>), () => new Recursive());
        yield return Case(typeof(IModel<Boxed>), () => default(Boxed));
        yield return Case(typeof(Screen[]), () => new Screen[1]);
    }

    private static IEnumerable<TestCaseData> Misses()
    {
        yield return Case(typeof(Dialog), () => new Screen());
        yield return Case(typeof(Screen), () => new Screen[1]);
        yield return Case(typeof(Model<string>), () => new Model<object>());
        yield return Case(typeof(IModel<Screen>), () => new Recursive());
    }

    [TestCaseSource(nameof(Matches))]
    public void An_instance_fails_until_it_is_let_go(Type type, Func<object> make)
    {
        using var anchor = new Anchor(make());
        Assert.That(Expect.Leak(() => LeakAssert.NoInstances(type, Expect.AtOnce)).Traces[0].BlamedReference, Is.EqualTo("Anchor.Live"));

        anchor.Held = null;
        LeakAssert.NoInstances(type);
    }

    [TestCaseSource(nameof(Misses))]
    public void An_object_of_another_type_passes(Type type, Func<object> make)
    {
        using var anchor = new Anchor(make());
        Assert.DoesNotThrow(() => LeakAssert.NoInstances(type));
    }

    [Test]
    public void Instances_with_one_cause_are_counted_under_one_trace()
    {
        using var anchor = new Anchor(Enumerable.Range(0, 1500).Select(_ => new Screen()).ToList());
        Assert.That(Expect.Leak(() => LeakAssert.NoInstances<Screen>(Expect.AtOnce)).ToString(), Does.StartWith("1,500 NoInstancesTests.Screen objects are still alive."));
    }

    [Test]
    public void The_variable_of_the_test_does_not_count_and_a_publisher_that_it_holds_does()
    {
        var (screen, publisher) = (new Screen(), new Publisher());
        LeakAssert.NoInstances<Screen>();

        publisher.Kept = screen;
        Assert.That(Expect.Leak(() => LeakAssert.NoInstances<Screen>(Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.HeldByTest));
        GC.KeepAlive(publisher);
    }

    [TestCase(typeof(int), "value type")]
    [TestCase(typeof(Math), "static class")]
    [TestCase(null, "no type")]
    public void A_type_that_can_have_no_instances_is_refused(Type? type, string reason) =>
        Assert.That(() => LeakAssert.NoInstances(type!), Throws.InstanceOf<ArgumentException>().With.Message.Contain(reason));

    private static TestCaseData Case(Type type, Func<object> make) => new TestCaseData(type, make).SetArgDisplayNames(type.ToString(), make().GetType().ToString());

    private class Screen : IScreen;

    private sealed class Dialog : Screen
    {
        public sealed class Model : Model<Dialog>;
    }

    private class Model<T> : IModel<T>;

    private sealed class Recursive : IModel<Recursive>;

    private struct Boxed : IModel<Boxed>;
}
