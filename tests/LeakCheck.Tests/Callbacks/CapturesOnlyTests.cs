using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Callbacks;

public class CapturesOnlyTests
{
    [Test]
    public void A_surplus_variable_is_named()
    {
        var (logger, document) = (new Logger(), new Document());
        var callback = Screen.Logging(logger, document);

        AssertFails(() => LeakAssert.CapturesOnly(callback, logger), """
            `document` (Document) is captured but not allowed: the lambda in Screen.Logging captures `document`.

              the callback                  Action
              └─ lambda in Screen.Logging   Owners.cs:#
                 └─ captured `document`     Document ← cut here

            Fix: copy what the lambda needs into a local and capture that, or capture the Document through a WeakReference.
            Leak b938b02b
            """);
        LeakAssert.CapturesOnly(callback, logger, document);
    }

    [Test]
    public void Every_surplus_variable_is_named() =>
        Assert.That(Surplus(Screen.Logging(new Logger(), new Document())), Is.EquivalentTo(["logger", "document"]));

    [Test]
    public void Plain_values_and_strings_are_never_surplus()
    {
        var logger = new Logger();
        var callback = Screen.LoggingValues(logger, 3, new string('x', 5), DateTime.UnixEpoch, DayOfWeek.Monday);

        LeakAssert.CapturesOnly(callback, logger);
        Assert.That(Surplus(callback), Is.EqualTo(["logger"]));
    }

    [Test]
    public void An_object_inside_a_captured_struct_is_surplus()
    {
        var (logger, document) = (new Logger(), new Document());
        var callback = Screen.LoggingPair((1, document), logger);

        AssertFails(() => LeakAssert.CapturesOnly(callback, logger), """
            `entry` (Document) is captured but not allowed: the lambda in Screen.LoggingPair captures `entry`.

              the callback                           Action
              └─ lambda in Screen.LoggingPair        Owners.cs:#
                 └─ captured `entry`, in its Item2   Document ← cut here

            Fix: copy what the lambda needs into a local and capture that, or capture the Document through a WeakReference.
            Leak 97115dd5
            """);
        LeakAssert.CapturesOnly(callback, logger, document);
    }

    [Test]
    public void A_variable_of_a_sibling_lambda_is_surplus()
    {
        var logger = new Logger();
        var callback = Screen.LoggingBesideSibling(logger, new Document());

        AssertFails(() => LeakAssert.CapturesOnly(callback, logger), """
            `document` (Document) is captured but not allowed: it is kept by the lambda in Screen.LoggingBesideSibling,
            which never uses `document` but shares its closure with code that does.

              the callback                               Action
              └─ lambda in Screen.LoggingBesideSibling   Owners.cs:#
                 └─ captured `document`                  Document ← cut here

            Fix: the compiler keeps all the captured variables of a scope in one object.
                 Create this lambda in a method of its own, and pass it only what it uses.
            Leak 742047d7
            """);
    }

    [Test]
    public void Variables_of_every_enclosing_scope_are_judged() =>
        Assert.That(Surplus(Screen.LoggingInInnerScope(new Document())), Is.EquivalentTo(["logger", "document"]));

    [Test]
    public void A_captured_delegate_is_judged_by_what_it_captures_unless_it_is_allowed()
    {
        var logger = new Logger();
        var inner = Screen.Logging(logger);

        LeakAssert.CapturesOnly(Screen.Twice(inner), logger);
        LeakAssert.CapturesOnly(Screen.Twice(inner), inner);
        Assert.That(Surplus(Screen.Twice(inner)), Is.EqualTo(["logger"]));
    }

    [Test]
    public void Every_part_of_a_multicast_delegate_is_judged()
    {
        var screen = new Screen();
        var callback = screen.Closing() + Screen.Logging(screen.Log);

        LeakAssert.CapturesOnly(callback, screen, screen.Log);
        Assert.That(Surplus(callback, screen.Log), Is.EqualTo(["this"]));
        Assert.That(Surplus(callback, screen), Is.EqualTo(["logger"]));
    }

    [Test]
    public void A_static_method_or_lambda_captures_nothing_and_an_instance_method_its_target()
    {
        LeakAssert.CapturesOnly(new Action(GC.Collect));
        LeakAssert.CapturesOnly(static () => 42);
        AssertFails(() => LeakAssert.CapturesOnly(new Screen().Close), """
            `this` (Screen) is captured but not allowed: Screen.Close is bound to it.

              the callback             Action
              └─ method Screen.Close   Owners.cs:#
                 └─ its target         Screen ← cut here

            Fix: make Screen.Close static, or call it through a weak reference.
            Leak 75364970
            """);
    }

    [Test]
    public void An_array_passed_alone_is_allowed_itself()
    {
        Document[] documents = [new()];

        LeakAssert.CapturesOnly(Screen.LoggingAll(documents), documents);
        Assert.That(Surplus(Screen.LoggingAll(documents), documents[0]), Is.EqualTo(["documents"]));
    }

    [Test]
    public void Null_arguments_are_refused()
    {
        Assert.That(() => LeakAssert.CapturesOnly(null!), Throws.ArgumentNullException);
        Assert.That(() => LeakAssert.CapturesOnly(new Screen().Close, null!), Throws.ArgumentNullException);
    }

    private static IEnumerable<string?> Surplus(Delegate callback, params object[] allowed) =>
        FailureOf(() => LeakAssert.CapturesOnly(callback, allowed)).Leaks.Select(leak => leak.Name);
}
