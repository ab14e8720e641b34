using LeakCheck;

namespace Shop;

[DetectLeaks]
public abstract class CheckedFixture : Fixture
{
    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public void An_inherited_test_is_checked(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}

[TestClass]
public class DerivedTests : CheckedFixture
{
    // Failed
    // says: Editor is still alive
    [Test]
    public void DetectLeaks_on_a_base_class_covers_the_derived_class() => Leaks.Track(new Editor());

    // Passed
    [Test, SkipLeakDetection("stays open")]
    public void A_test_can_opt_out_of_its_class() => Leaks.Track(new Editor());

    // Failed
    // says: Editor is still alive
    [Test, SkipLeakDetection("stays open")]
    public void Opting_out_does_not_silence_an_assertion() => LeakAssert.CollectedAfter(() => new Editor());
}

[DetectLeaks]
public abstract class EmptyCheckedFixture : Fixture;

[TestClass, SkipLeakDetection("legacy screens")]
public class OptedOutTests : EmptyCheckedFixture
{
    // Passed
    [Test]
    public void A_class_can_opt_out_of_its_base_class() => Leaks.Track(new Editor());

    // Failed
    // says: Editor is still alive
    [Test, DetectLeaks]
    public void A_test_can_opt_back_in() => Leaks.Track(new Editor());
}
