using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

/// <summary>The runtime ties a context to its objects in native code, so unloading is in LeakCheck.Tests.</summary>
internal sealed class LoadContextsTests : HeapTest
{
    [Test]
    public void A_reflection_object_goes_by_its_public_name()
    {
        var type = typeof(Page);
        var cache = App.Keep(new Dictionary<Type, int> { [type] = 1 });
        AssertLeaks(type, LeakKind.StaticCollection, """
            `type` (Type) is still alive: it is in the static collection App.State.

              static App.State     Dictionary<Type, int> ← cut here
              └─ key of an entry   Type (keeps # alive)

            Fix: remove the Type from App.State when it is done. A cache needs a limit, or weak references.
            Leak 0c1bab1d
            """);

        cache.Remove(type);
        AssertReleased(type);
    }
}
