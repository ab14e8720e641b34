using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace LeakCheck.Web.Benchmarks;

/// <summary>A web service with a database, as an integration test hosts one.</summary>
internal static class Shop
{
    private const int Orders = 20_000;
    private const int Customers = 200;

    /// <summary>Starts it on a free loopback port, fills its database and serves each customer's orders once.</summary>
    public static async Task<WebApplication> StartAsync()
    {
        var builder = WebApplication.CreateBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddDbContext<Ledger>(options => options.UseInMemoryDatabase(nameof(Shop)));

        var app = builder.Build();
        app.MapGet("/orders/{customer}", (int customer, Ledger ledger) =>
            ledger.Set<Order>().Where(order => order.Customer == customer).ToListAsync());
        await app.StartAsync();
        await FillAsync(app.Services);

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        for (var customer = 0; customer < Customers; customer++)
            await client.GetStringAsync(new Uri($"{app.Urls.Single()}/orders/{customer}"));
        return app;
    }

    private static async Task FillAsync(IServiceProvider services)
    {
        await using var scope = services.CreateAsyncScope();
        var ledger = scope.ServiceProvider.GetRequiredService<Ledger>();
        ledger.AddRange(Enumerable.Range(1, Orders).Select(id => new Order(id, id % Customers, $"Item {id}")));
        await ledger.SaveChangesAsync();
    }

    internal sealed record Order(int Id, int Customer, string Item);

    internal sealed class Ledger(DbContextOptions<Ledger> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Order>();
    }
}
