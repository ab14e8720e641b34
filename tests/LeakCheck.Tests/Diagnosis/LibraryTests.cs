using System.Reactive.Linq;
using System.Reactive.Subjects;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Primitives;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class LibraryTests : DiagnosisTest
{
    [Test]
    public void An_rx_subscription_is_one_step_however_many_operators_it_has()
    {
        var page = new Page();
        using (App.Keep(new Subject<string>()).Skip(1).DistinctUntilChanged().Take(5).Subscribe(page.OnTick))
        {
            AssertLeaks(page, LeakKind.Subscription, """
                `page` (Page) is still alive: it is subscribed to the observable in App.State.

                  static App.State           Subject<string>
                  └─ Rx subscription         ← cut here
                     └─ method Page.OnTick   Page.cs:#
                        └─ its target        Page (keeps # alive)

                Fix: keep the IDisposable that Subscribe returns and dispose it when the Page is done.
                Leak 414bfa5e
                """);
        }

        LeakAssert.Collected(page);
    }

    [Test]
    public void A_value_that_a_subject_replays_is_no_subscription()
    {
        var page = new Page();
        var current = App.Keep(new BehaviorSubject<Page?>(page));
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the BehaviorSubject<Page> in the static App.State.

              static App.State                      BehaviorSubject<Page> ← cut here
              └─ value kept for later subscribers   Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the BehaviorSubject<Page> let go of it.
            Leak a2c4f475
            """);

        current.OnNext(null);
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_change_token_subscription_is_not_mistaken_for_a_cancellation()
    {
        var page = new Page();
        var configuration = App.Keep(new ConfigurationBuilder().AddInMemoryCollection().Build());
        var subscription = ChangeToken.OnChange(configuration.GetReloadToken, page.Refresh);
        AssertLeaks(page, LeakKind.Subscription, """
            `page` (Page) is still alive: it is subscribed to changes of App.State.

              static App.State            ConfigurationRoot
              └─ change subscription      ← cut here
                 └─ method Page.Refresh   Page.cs:#
                    └─ its target         Page (keeps # alive)

            Fix: keep the IDisposable that OnChange or RegisterChangeCallback returns and dispose it when the Page is done.
            Leak 1656a134
            """);

        subscription.Dispose();
        LeakAssert.AllCollected([page, subscription]);
    }

    [Test]
    public void A_transient_disposable_is_blamed_on_the_root_container()
    {
        var services = App.Keep(new ServiceCollection().AddTransient<Page>().BuildServiceProvider());
        var page = services.GetRequiredService<Page>();
        AssertLeaks(page, LeakKind.ContainerOwned, """
            `page` (Page) is still alive: it is a disposable service, which the container in App.State keeps until its scope is disposed.

              static App.State                   ServiceProvider
              └─ service kept by the container   Page (keeps # alive) ← cut here

            Fix: resolve the Page, as a transient or scoped service, from a scope (CreateScope) and dispose that scope. Disposing the Page itself does not release it.
            Leak 7c80eecb
            """);

        LeakAssert.CollectedAfter(() =>
        {
            using var scope = services.CreateScope();
            return scope.ServiceProvider.GetRequiredService<Page>();
        });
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
              └─ service kept by the container   Page (keeps # alive) ← cut here

            Fix: let go of the scope too. It keeps its services even after it is disposed.
            Leak 7c80eecb
            """);

        App.State = null;
        LeakAssert.AllCollected([page, scope]);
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
                 └─ item                         Page (keeps # alive) ← cut here

            Fix: remove the Page from the List<Page> when it is done. A cache needs a limit, or weak references.
            Leak f7446601
            """);

        services.GetRequiredService<List<Page>>().Clear();
        LeakAssert.Collected(page);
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
                 └─ event Changed                ← cut here
                    └─ lambda in Page.Open       Page.cs:#
                       └─ captured `this`        Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done. Writing the lambda a second time makes another delegate, which removes nothing.
            Leak 17a348bd
            """);

        page.Close(services.GetRequiredService<Settings>());
        LeakAssert.Collected(page);
    }
}
