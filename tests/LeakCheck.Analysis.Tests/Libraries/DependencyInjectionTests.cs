using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;
using Microsoft.Extensions.DependencyInjection;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class DependencyInjectionTests : HeapTest
{
    [Test]
    public void A_transient_disposable_is_blamed_on_the_root_container()
    {
        var services = App.Keep(new ServiceCollection().AddTransient<Page>().BuildServiceProvider());
        var page = services.GetRequiredService<Page>();
        AssertLeaks(page, LeakKind.ContainerOwned, """
            `page` (Page) is still alive:
            it is a disposable service, which the container in App.State keeps until its scope is disposed.

              static App.State                   ServiceProvider
              └─ service kept by the container   Page (keeps # alive) ← cut here

            Fix: resolve the Page, as a transient or scoped service, from a scope (CreateScope) and dispose that scope.
                 Disposing the Page itself does not release it.
                 The call to GetRequiredService is one of these:
                 - at DependencyInjectionTests.cs:#,
                 in DependencyInjectionTests.A_transient_disposable_is_blamed_on_the_root_container
                 - at DependencyInjectionTests.cs:#,
                 in DependencyInjectionTests.A_transient_disposable_is_blamed_on_the_root_container
            Leak 7c80eecb
            """);

        using (var scope = services.CreateScope())
            page = scope.ServiceProvider.GetRequiredService<Page>();
        AssertReleased(page);
    }

    [Test]
    public void A_scope_that_is_disposed_already_is_not_told_to_be_disposed()
    {
        var scope = App.Keep(new ServiceCollection().AddScoped<Page>().BuildServiceProvider().CreateScope());
        var page = scope.ServiceProvider.GetRequiredService<Page>();
        scope.Dispose();
        AssertLeaks(page, LeakKind.ContainerOwned, """
            `page` (Page) is still alive: it is a service of a disposed scope in App.State.

              static App.State                   ServiceProviderEngineScope
              └─ service kept by the container   Page (keeps # alive) ← cut here, at DependencyInjectionTests.cs:#

            Fix: let go of the scope too. It keeps its services even after it is disposed.
                 The call to GetRequiredService is at DependencyInjectionTests.cs:#,
                 in DependencyInjectionTests.A_scope_that_is_disposed_already_is_not_told_to_be_disposed.
            Leak 7c80eecb
            """);

        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void A_collection_of_a_singleton_is_not_blamed_on_the_container()
    {
        var page = new Page();
        var services = App.Keep(new ServiceCollection().AddSingleton<List<Page>>(_ => []).BuildServiceProvider());
        services.GetRequiredService<List<Page>>().Add(page);
        AssertLeaks(page, LeakKind.StaticCollection, """
            `page` (Page) is still alive: it is in the List<Page>, a collection that a static keeps.

              static App.State                   ServiceProvider
              └─ service kept by the container   List<Page>
                 └─ item                         Page (keeps # alive) ← cut here, at DependencyInjectionTests.cs:#

            Fix: remove the Page from the List<Page> when it is done. A cache needs a limit, or weak references.
                 The call to Add is at DependencyInjectionTests.cs:#,
                 in DependencyInjectionTests.A_collection_of_a_singleton_is_not_blamed_on_the_container.
            Leak f7446601
            """);

        services.GetRequiredService<List<Page>>().Clear();
        AssertReleased(page);
    }

    [Test]
    public void An_event_of_a_singleton_is_not_blamed_on_the_container()
    {
        var page = new Page();
        var services = App.Keep(new ServiceCollection().AddSingleton<Settings>().BuildServiceProvider());
        page.Open(services.GetRequiredService<Settings>());
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Settings.Changed.

              static App.State                   ServiceProvider
              └─ service kept by the container   Settings
                 └─ event Changed                Page.cs:# ← cut here
                    └─ lambda in Page.Open       Page.cs:#
                       └─ captured `this`        Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done.
                 Writing the lambda a second time makes another delegate, which removes nothing.
                 The += is at Page.cs:#, in Page.Open.
                 The -= at Page.cs:#, in Page.Close, has not undone it.
            Leak 17a348bd
            """);

        page.Close(services.GetRequiredService<Settings>());
        AssertReleased(page);
    }
}
