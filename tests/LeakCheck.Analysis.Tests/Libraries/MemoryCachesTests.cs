using LeakCheck.Tests.Diagnosis;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Primitives;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class MemoryCachesTests : AdviceTest
{
    [Test]
    public void A_cached_value_is_removed_by_its_key()
    {
        var page = new Page();
        using var cache = App.Keep(new MemoryCache(new MemoryCacheOptions()));
        cache.Set("page", page);

        AssertAdvised(page, LeakKind.StaticCollection, "an entry in the MemoryCache in App.State", "call Remove");
        cache.Remove("page");
        AssertReleased(page);
    }

    [Test]
    public void A_leak_answers_to_the_signature_that_it_has_without_this_library()
    {
        var page = new Page();
        using var cache = App.Keep(new MemoryCache(new MemoryCacheOptions()));
        cache.Set("page", page);

        Assert.That(LeakOf(page).Traces.Single().FormerSignatures, Does.Contain("b7a3d0c6"));
    }

    [Test]
    public void An_eviction_callback_goes_with_its_entry()
    {
        var page = new Page();
        using var cache = App.Keep(new MemoryCache(new MemoryCacheOptions()));
        cache.Set("logo", 1, new MemoryCacheEntryOptions().RegisterPostEvictionCallback((_, _, _, _) => { }, page));

        AssertAdvised(page, LeakKind.StaticCollection, "eviction callback", "call Remove");
        cache.Remove("logo");
        AssertReleased(page);
    }

    [TestCase(false)]
    [TestCase(true)]
    public void A_token_holds_the_entries_of_a_disposed_cache_unless_it_was_cleared(bool clears)
    {
        var page = new Page();
        using var theme = App.Keep(new CancellationTokenSource());
        using (var cache = new MemoryCache(new MemoryCacheOptions()))
        {
            cache.Set("page", page, new CancellationChangeToken(theme.Token));
            if (clears)
                cache.Clear();
        }

        if (clears)
            AssertReleased(page);
        else
            AssertAdvised(page, LeakKind.StaticCollection, "the value of an entry in a MemoryCache", "call Clear");
    }

    [Test]
    public void An_event_of_a_cached_object_is_the_better_culprit()
    {
        using var cache = App.Keep(new MemoryCache(new MemoryCacheOptions()));
        AssertNearerEventWins(settings => cache.Set("settings", settings));
    }
}
