using LeakCheck.Tests.Diagnosis;
using Microsoft.EntityFrameworkCore;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class EntityFrameworkTests : AdviceTest
{
    [Test]
    public void A_context_that_lives_on_tracks_what_it_saves_and_loads()
    {
        using var shop = App.Keep(new Shop());
        var saved = shop.Add(new Order()).Entity;
        shop.SaveChanges();

        AssertAdvised(saved, LeakKind.ContainerOwned, "is tracked by a DbContext", "ChangeTracker.Clear");
        shop.ChangeTracker.Clear();
        AssertReleased(saved);

        AssertReleased(shop.Set<Order>().AsNoTracking().Single());
        var loaded = shop.Set<Order>().Single();
        AssertAdvised(loaded, LeakKind.ContainerOwned, "is tracked by a DbContext", "let go of it");
        shop.Dispose();
        App.State = null;
        AssertReleased(loaded);
    }

    private sealed class Order
    {
        public int Id { get; set; }
    }

    private sealed class Shop : DbContext
    {
        protected override void OnConfiguring(DbContextOptionsBuilder optionsBuilder) =>
            optionsBuilder.UseInMemoryDatabase(nameof(Shop));

        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Order>();
    }
}
