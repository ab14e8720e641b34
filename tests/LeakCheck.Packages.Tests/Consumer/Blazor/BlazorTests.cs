using Bunit;
using LeakCheck;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;
using Microsoft.Extensions.DependencyInjection;

namespace Shop;

public sealed class Cart
{
    public event Action? Changed;

    public void Add() => Changed?.Invoke();
}

public sealed class CartBadge : ComponentBase, IDisposable
{
    [Inject]
    public Cart Cart { get; set; } = null!;

    [Parameter]
    public object? Customer { get; set; }

    [Parameter]
    public bool Unsubscribes { get; set; } = true;

    public void Dispose()
    {
        if (Unsubscribes)
            Cart.Changed -= Update;
    }

    protected override void OnInitialized() => Cart.Changed += Update;

    protected override void BuildRenderTree(RenderTreeBuilder builder)
    {
        builder.OpenElement(0, "button");
        builder.AddAttribute(1, "onclick", EventCallback.Factory.Create(this, Update));
        builder.CloseElement();
    }

    private void Update() => InvokeAsync(StateHasChanged);
}

public class BlazorTests : BunitContext
{
    public BlazorTests() => Services.AddSingleton(new Cart());

    // Passed
    [Fact, DetectLeaks]
    public void A_disposed_component_is_released()
    {
        var badge = Render<CartBadge>();
        Leaks.Track(badge.Instance);
        badge.Find("button").Click();
    }

    // Passed
    [Fact, DetectLeaks]
    public void A_parameter_is_released_with_its_component() =>
        Render<CartBadge>(parameters => parameters.Add(badge => badge.Customer, Leaks.Track(new object())));

    // Failed
    // says: Cart.Changed
    // never says: independent holders
    [Fact, DetectLeaks]
    public void A_component_that_stays_subscribed_leaks() =>
        Leaks.Track(Render<CartBadge>(parameters => parameters.Add(badge => badge.Unsubscribes, false)).Instance);

    // Passed
    [Fact]
    public Task An_assertion_checks_after_the_components_are_disposed() => LeakAssert.CollectedAfterAsync(async () =>
    {
        var badge = Render<CartBadge>().Instance;
        await DisposeComponentsAsync();
        return badge;
    });

    // Failed
    // says: CartBadge is still alive
    [Fact]
    public void A_component_that_is_still_rendered_is_held() =>
        LeakAssert.CollectedAfter(() => Render<CartBadge>().Instance);
}
