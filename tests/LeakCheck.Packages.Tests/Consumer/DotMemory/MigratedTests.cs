using LeakCheck.DotMemoryUnit;

namespace Shop;

/// <summary>Tests as they were written for dotMemory Unit, in a project whose only LeakCheck package is its replacement.</summary>
[TestClass, Alone, DotMemoryUnit(FailIfRunWithoutSupport = false, SavingStrategy = SavingStrategy.Never)]
public class MigratedTests : Fixture
{
    // Passed, Failed
    // says: it is subscribed to Settings.Changed
    [Cases, Case(false), Case(true)]
    public void A_difference_finds_the_leak(bool leak)
    {
        var before = dotMemory.Check();
        Edit(1, leak);
        dotMemory.Check(memory =>
        {
            var editors = memory.GetDifference(before).GetNewObjects(where => where.Type.Is<Editor>());
            if (editors.ObjectsCount > 0)
                Assert.Fail(string.Join("\n", editors.Explain()));
        });
    }

    // Passed, Failed
    // says: The test allocated 4 objects
    [Cases, Case(3), Case(4), AssertTraffic(AllocatedObjectsCount = 3, Types = [typeof(Editor)])]
    public void AssertTraffic_is_enforced(int editors) => Edit(editors, leak: false);

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static void Edit(int editors, bool leak)
    {
        for (var i = 0; i < editors; i++)
            _ = leak ? new Editor() : new Editor().Close();
    }
}
