namespace LeakCheck.Spies.Tests;

public interface IAlarm
{
    event EventHandler Rang;
}

public class TraceTests(SpyKind kind) : EverySpy(kind)
{
    private static object? kept;

    [TearDown]
    public void Drop_the_spy() => kept = null;

    [Test]
    public void A_leak_through_a_spy_gives_the_line_of_the_subscription_and_hides_the_proxy()
    {
        var editor = new Editor(KeptSpy()).Open();

        var failure = Assert.Throws<LeakException>(() => LeakAssert.Collected(editor, NoWait))!;

        var trace = failure.Leaks.Single().Traces.Single();
        Assert.That(trace.Kind, Is.EqualTo(LeakKind.InstanceEvent), failure.Message);
        Assert.That(trace.BlamedReference, Does.EndWith("Settings.Changed"), failure.Message);
        Assert.That(trace.Steps, Has.Count.AtMost(5), failure.Message);
        Assert.That(trace.Steps[0].TypeName, Is.EqualTo(Spied), failure.Message);
        Assert.That(SubscribedAt(trace), Is.EqualTo(("Editor.cs", 10)), failure.Message);
        Assert.That(failure.Message, Does.Not.Match("(?i)proxy|castle|interceptor|spied|[?]"));
        LeakAssert.Collected(editor.Close());
    }

    [Test]
    public void A_subscription_that_was_removed_is_not_the_one_shown()
    {
        var editor = new Editor(KeptSpy()).Open().Close().OpenWithLambda();

        var failure = Assert.Throws<LeakException>(() => LeakAssert.Collected(editor, NoWait))!;

        Assert.That(SubscribedAt(failure.Leaks[0].Traces[0]), Is.EqualTo(("Editor.cs", 22)), failure.Message);
    }

    [Test]
    public void One_delegate_on_two_events_has_the_line_of_each()
    {
        var (editor, alarm) = (new Editor(NewSpy()), Spy.Fake<IAlarm>());
        EventHandler handler = editor.OnChanged;
        KeptSpy().Changed += handler;
        alarm.Rang += handler;

        var traces = Assert.Throws<LeakException>(() => LeakAssert.Collected(editor, NoWait))!.Leaks.Single().Traces;

        Assert.That(traces.Select(trace => trace.BlamedReference), Is.EqualTo([traces[0].BlamedReference, "IAlarm.Rang"]));
        Assert.That(SubscribedAt(traces[1]).Line, Is.GreaterThan(SubscribedAt(traces[0]).Line));
        GC.KeepAlive(alarm);
    }

    private static (string? File, int Line) SubscribedAt(LeakTrace trace) =>
        trace.Steps.Where(step => step.IsCut).Select(step => (Path.GetFileName(step.File), step.Line)).Single();

    private ISettings KeptSpy()
    {
        kept = NewSpy();
        return (ISettings)kept;
    }
}
