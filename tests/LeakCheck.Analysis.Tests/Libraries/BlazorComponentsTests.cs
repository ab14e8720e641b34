using LeakCheck.Tests.Diagnosis;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class BlazorComponentsTests : AdviceTest
{
    [Test]
    public async Task A_component_unsubscribes_in_a_dispose_that_it_must_first_be_given()
    {
        var cart = App.Keep(new Cart());
        var (plain, disposable) = (await RemovedAsync<Badge>(cart), await RemovedAsync<DisposableBadge>(cart));

        AssertAdvised(plain, LeakKind.InstanceEvent, "Cart.Changed and has no Dispose", "@implements IDisposable");
        AssertReleased(disposable);
    }

    private static async Task<Badge> RemovedAsync<T>(Cart cart)
        where T : Badge
    {
        var made = new List<Badge>();
        await using var services = new ServiceCollection().AddSingleton(cart).AddSingleton(made).BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        await renderer.Dispatcher.InvokeAsync(renderer.RenderComponentAsync<T>);
        return made.Single();
    }

    private sealed class Cart
    {
        public event Action? Changed;

        public void Add() => Changed?.Invoke();
    }

    private class Badge : ComponentBase
    {
        [Inject]
        public Cart Cart { get; set; } = null!;

        [Inject]
        public List<Badge> Made { get; set; } = null!;

        protected override void OnInitialized()
        {
            Made.Add(this);
            Cart.Changed += StateHasChanged;
        }
    }

    private sealed class DisposableBadge : Badge, IDisposable
    {
        public void Dispose() => Cart.Changed -= StateHasChanged;
    }
}
