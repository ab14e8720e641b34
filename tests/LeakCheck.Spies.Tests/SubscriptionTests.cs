namespace LeakCheck.Spies.Tests;

public class SubscriptionTests(SpyKind kind) : EverySpy(kind)
{
    [Test]
    public void A_handler_that_was_removed_passes_and_is_no_longer_called()
    {
        var settings = NewSpy();
        var editor = new Editor(settings).Open();
        Spy.Raise(settings, "Changed");
        editor.Close();
        Spy.Raise(settings, "Changed");

        Spy.AssertNoSubscriptions(settings);
        Assert.That(editor.Refreshes, Is.EqualTo(1));
    }

    [Test]
    public void A_forgotten_handler_fails_with_the_line_that_added_it()
    {
        var settings = NewSpy();
        new Editor(settings).Open();

        Assert.That(Failure(settings), Is.EqualTo($"""
            {Spied} still has 1 subscription.

            {Spied}.Changed calls Editor.OnChanged
              += in Editor.Open (Editor.cs:10)
              no -= followed
            Fix: remove the handler with -= when its owner is done.
            """));
    }

    [Test]
    public void Removing_a_second_lambda_is_reported_as_removing_nothing()
    {
        var settings = NewSpy();
        new Editor(settings).OpenWithLambda().CloseWithLambda();

        Assert.That(Failure(settings), Is.EqualTo($"""
            {Spied} still has 1 subscription.

            {Spied}.Changed calls lambda in Editor.OpenWithLambda
              += in Editor.OpenWithLambda (Editor.cs:22)
              -= in Editor.CloseWithLambda (Editor.cs:28) removed nothing: it was given lambda in Editor.CloseWithLambda
            Fix: give -= the handler that += was given. Two lambdas are never equal, so keep the first in a field.
            """));
    }

    [Test]
    public void Removing_the_same_method_of_another_object_is_reported_as_removing_nothing()
    {
        var settings = NewSpy();
        new Editor(settings).Open();
        new Editor(settings).Close();

        Assert.That(Failure(settings), Does.EndWith("""
              -= in Editor.Close (Editor.cs:16) removed nothing: it was given another object's Editor.OnChanged
            Fix: give -= the handler that += was given. It must be the same method of the same object.
            """));
    }

    [Test]
    public void Subscribing_twice_and_unsubscribing_once_leaves_one_subscription()
    {
        var settings = NewSpy();
        new Editor(settings).Open().Open().Close();

        Assert.That(Failure(settings), Is.EqualTo($"""
            {Spied} still has 1 subscription.

            {Spied}.Changed calls Editor.OnChanged
              += in Editor.Open (Editor.cs:10)
              -= in Editor.Close (Editor.cs:16) removed only one of several equal handlers
            Fix: subscribe once, or remove the handler as many times as it was added.
            """));
    }

    [Test]
    public void A_defensive_removal_neither_fails_nor_is_blamed()
    {
        var settings = NewSpy();
        var editor = new Editor(settings).Close().Open();
        Assert.That(Failure(settings), Does.Contain("no -= followed"));

        editor.Close().Close();
        Spy.AssertNoSubscriptions(settings);
    }

    [Test]
    public void Subscriptions_from_one_line_are_told_once_with_a_count()
    {
        var settings = NewSpy();
        for (var i = 0; i < 50; i++)
            new Editor(settings).Open();

        Assert.That(Failure(settings), Does.StartWith($"{Spied} still has 50 subscriptions.\n\n{Spied}.Changed calls Editor.OnChanged, 50 times\n"));
    }

    [Test]
    public void Combined_handlers_are_removed_by_the_rules_of_a_real_event()
    {
        var settings = NewSpy();
        EventHandler first = new Editor(settings).OnChanged, second = new Editor(settings).OnChanged;
        settings.Changed += first + second;
        settings.Changed -= second + first;
        Assert.That(Failure(settings), Does.Contain("still has 2 subscriptions"));

        settings.Changed -= first;
        Assert.That(Failure(settings), Does.Contain("still has 1 subscription."));

        settings.Changed -= second;
        Spy.AssertNoSubscriptions(settings);
    }

    [Test]
    public void A_null_handler_is_no_subscription()
    {
        var settings = NewSpy();
        settings.Changed += null;

        Assert.That(() => Spy.AssertNoSubscriptions(settings), Throws.Nothing);
    }

    [Test]
    public void Threads_that_subscribe_at_once_lose_no_subscription()
    {
        var settings = NewSpy();
        var editors = Enumerable.Range(0, 200).Select(_ => new Editor(settings)).ToList();
        Parallel.ForEach(editors, editor => editor.Open());
        Assert.That(Failure(settings), Does.Contain("still has 200 subscriptions"));

        Parallel.ForEach(editors, editor => editor.Close());
        Spy.AssertNoSubscriptions(settings);
    }

    private static string Failure(object spy) => Assert.Throws<LeakException>(() => Spy.AssertNoSubscriptions(spy))!.Message;
}
