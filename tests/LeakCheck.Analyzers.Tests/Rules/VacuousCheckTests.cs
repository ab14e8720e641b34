using LeakCheck.Analyzers.Tests.Harness;

namespace LeakCheck.Analyzers.Tests.Rules;

public class VacuousCheckTests
{
    private const string Gadget = """
        class Gadget(Hub hub = null, object other = null) : IDisposable
        {
            public void Attach(Hub given) { }
            public void Dispose() { }
        }
        """;

    [Test]
    public Task A_publisher_that_dies_before_the_check_is_seen() => Markup.VerifyAsync(Gadget, """
        class Tests
        {
            Hub cleared;
            [MustBeCollected] Gadget marked;
            [SetUp] public void Up() => cleared = new Hub();
            [TearDown] public void Down() => cleared = null;

            void Field() => Leaks.Track(new Gadget({|LEAK201:cleared|}!)).Dispose();
            void FieldAgain() => Leaks.Track(new Gadget({|LEAK201:cleared|}));
            void Local() { var hub = new Hub(); Leaks.Track(new Gadget({|LEAK201:hub|})).Dispose(); hub.Raise(); }
            void Marked() => marked = new Gadget({|LEAK201:new Hub()|});
            void Inline() { var it = new Gadget({|LEAK201:new Hub()|}); it.Dispose(); LeakAssert.Collected(it); }
            void Later() { var it = new Gadget(); it.Attach({|LEAK201:new Hub()|}); LeakAssert.Collected(it); }
            void Scenario() => LeakAssert.CollectedAfter(() =>
            {
                var hub = new Hub();
                using var gadget = new Gadget({|LEAK201:hub|});
                return gadget;
            });
        }
        """);

    [Test]
    public Task A_check_that_can_fail_is_left_alone() => Markup.VerifyAsync(Gadget, """
        class Tests
        {
            readonly Hub kept = new();

            void Field() => Leaks.Track(new Gadget(kept));
            void Variable() { var hub = new Hub(); var it = new Gadget(hub); LeakAssert.Collected(it); }
            void Outside() { var hub = new Hub(); LeakAssert.CollectedAfter(() => new Gadget(hub)); }
            void Stored() { var hub = new Hub(); GC.KeepAlive(hub); Leaks.Track(new Gadget(hub)); }
            void Both() { var hub = Leaks.Track(new Hub()); Leaks.Track(new Gadget(hub)); }
            void Second() => Leaks.Track(new Gadget(new Hub(), kept));
            void Attached() { var it = new Gadget(new Hub()); it.Attach(kept); LeakAssert.Collected(it); }
            void HandedOn() { var it = new Gadget(new Hub()); Hub.Hook = it.Dispose; LeakAssert.Collected(it); }
            void Captured() { var it = new Gadget(new Hub()); Hub.Hook = () => it.Dispose(); LeakAssert.Collected(it); }
            void NoPublisher() => Leaks.Track(new Gadget(null, new object()));
        }
        """);

    [Test]
    public Task A_container_in_place_of_its_contents_is_seen() => Markup.VerifyAsync(Gadget, """
        class Tests
        {
            void List() { List<Gadget> all = [new(), new()]; LeakAssert.Collected({|LEAK202:all|}); }
            void Filled() { var all = new List<Gadget>(); all.Add(new()); LeakAssert.Collected({|LEAK202:all|}); }
            void Scenario() => LeakAssert.CollectedAfter(() => {|LEAK202:new[] { new Gadget() }|});
            void Holder() => LeakAssert.NotRetainedBy(Hub.Main, {|LEAK202:new[] { new Gadget() }|});
            void Tracked() => Leaks.Track({|LEAK202:new List<Gadget> { new() }|});
            async Task Opening()
            {
                var opening = Task.Run(() => new Gadget());
                await opening;
                await LeakAssert.CollectedAsync({|LEAK202:opening|});
            }
        }
        """);

    [Test]
    public Task A_container_that_is_meant_is_left_alone() => Markup.VerifyAsync(Gadget, """
        class Tests
        {
            void All() => LeakAssert.AllCollected([new Gadget()]);
            void Bytes() => LeakAssert.CollectedAfter(() => new byte[] { 1 });
            void Empty() => LeakAssert.CollectedAfter(() => new List<Gadget>());
            void Cast() => LeakAssert.Collected((object)new[] { new Gadget() });
            void Named() => Leaks.Track<List<Gadget>>([new Gadget()]);
            void Given() { List<Gadget> all = [new()]; new Gadget(null, all).Dispose(); LeakAssert.Collected(all); }
            void Theirs() => LeakAssert.Collected(Hub.Hooks);
            Task Awaited() => LeakAssert.CollectedAfterAsync(() => Task.Run(() => new Gadget()));
        }
        """);

    [Test]
    public Task An_async_check_is_seen_only_when_its_task_is_dropped() => Markup.VerifyAsync("""
        class Tests
        {
            void Statement(object it) { {|LEAK203:LeakAssert.CollectedAsync(it)|}; }
            void Body() => {|LEAK203:LeakAssert.NoInstancesAsync<Hub>()|}.ConfigureAwait(false);
            void Discard(CallbackProbe<Action> probe) => _ = {|LEAK203:probe.AssertReleasedAsync()|};
            void Unused(object it) { var check = {|LEAK203:LeakAssert.CollectedAsync(it)|}; }

            Task Returned(object it) => LeakAssert.CollectedAsync(it);
            async Task Later(object it) { var check = LeakAssert.CollectedAsync(it); await check; }
            void Blocked(object it) => LeakAssert.CollectedAsync(it).GetAwaiter().GetResult();
            void Refused() => Assert.Throws<ArgumentNullException>(() => LeakAssert.CollectedAsync(null));
            void Expected(object it) => Assert.ThrowsAsync<LeakException>(() => LeakAssert.CollectedAsync(it));
        }
        """);
}
