using System.Buffers;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class ArrayPoolsTests : AdviceTest
{
    [TestCase(false)]
    [TestCase(true)]
    public void A_returned_array_keeps_its_items_unless_it_is_cleared(bool isShared)
    {
        var pool = App.Keep(isShared ? ArrayPool<Page>.Shared : ArrayPool<Page>.Create());
        var (cleared, left) = (Use(pool, clearArray: true), Use(pool, clearArray: false));

        AssertAdvised(left, LeakKind.StaticCollection, "returned to an ArrayPool", "clearArray: true");
        AssertReleased(cleared);
    }

    /// <summary>The shared pool keeps the latest array in a thread static, which these heaps do not have.</summary>
    private static Page Use(ArrayPool<Page> pool, bool clearArray)
    {
        var length = clearArray ? 16 : 32;
        var (array, latest) = (pool.Rent(length), pool.Rent(length));
        var page = array[0] = new Page();
        pool.Return(array, clearArray);
        pool.Return(latest, clearArray: true);
        return page;
    }
}
