using LeakCheck;

namespace Shop.Tests;

[TestClass]
public sealed class EditorTests
{
    private static readonly List<object> Open = [];

    // Passed
    [TestMethod, DetectLeaks]
    public void A_released_object_passes() => Leaks.Track(new object());

    // Failed
    // says: EditorTests.Open
    [TestMethod, DetectLeaks]
    public void A_held_object_fails() => Open.Add(Leaks.Track(new object()));
}
