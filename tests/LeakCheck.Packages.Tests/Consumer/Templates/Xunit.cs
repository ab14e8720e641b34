using LeakCheck;

namespace Shop.Tests;

public sealed class EditorTests
{
    private static readonly List<object> Open = [];

    // Passed
    [Fact, DetectLeaks]
    public void A_released_object_passes() => Leaks.Track(new object());

    // Failed
    // says: EditorTests.Open
    [Fact, DetectLeaks]
    public void A_held_object_fails() => Open.Add(Leaks.Track(new object()));
}
