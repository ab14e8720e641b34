using LeakCheck;

namespace Shop;

public class ConstraintTests
{
    // Passed, Failed
    // says: Editor is still alive
    // says: event Changed
    [TestCase(false), TestCase(true)]
    public void The_constraint_judges_an_object(bool leak)
    {
        var editor = leak ? new Editor() : new Editor().Close();
        Assert.That(editor, Is.Collected);
    }

    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true)]
    public void The_constraint_judges_a_weak_reference(bool leak) => Assert.That(Weakly(leak), new CollectedConstraint());

    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true)]
    public void The_constraint_judges_what_a_lambda_returns(bool leak) => Assert.That(() => leak ? new Editor() : new Editor().Close(), Is.Collected);

    // Passed
    // prints: the vendor has a fix coming
    [Test]
    public void The_constraint_takes_options() =>
        Assert.That(new Editor(), new CollectedConstraint(new LeakOptions { KnownLeaks = [new("Settings.Changed", "the vendor has a fix coming")] }));

    // Failed
    // says: event Changed
    // says: the total is wrong
    [Test]
    public void The_constraint_lets_Assert_Multiple_go_on() => Assert.Multiple(() =>
    {
        Assert.That(new Editor(), Is.Collected);
        Assert.Fail("the total is wrong");
    });

    // Failed
    // says: There is no object to check
    [Test]
    public void The_constraint_refuses_null() => Assert.That((Editor?)null, Is.Collected);

    private static WeakReference Weakly(bool leak) => new(leak ? new Editor() : new Editor().Close());
}
