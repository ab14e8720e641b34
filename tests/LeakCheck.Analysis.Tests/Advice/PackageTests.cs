using System.Runtime.Caching;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Autofac;
using Dapper;
using DotNetty.Transport.Channels;
using DotNetty.Transport.Channels.Embedded;
using DynamicData;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;
using LiteNetLib.Utils;
using Polly;
using Stateless;

namespace LeakCheck.Analysis.Tests.Advice;

/// <summary>The line and the fix, through packages that have no file in <c>Libraries</c>.</summary>
internal sealed class PackageTests : BlameTest
{
    protected override IEnumerable<Type> MoreRoots => [ObjectHeap.TimerQueue, typeof(SqlMapper)];

    [Test]
    public void A_call_that_has_a_counterpart_is_undone_by_it()
    {
        var (page, document) = (new Page(), App.Keep(new HtmlParser().ParseDocument("<p>")));
        DomEventHandler handler = page.OnChanged;
        document.AddEventListener("click", Here(handler));

        AssertBlamed(page, "RemoveEventListener when the Page is done");
        document.RemoveEventListener("click", handler);
        AssertReleased(page);
    }

    [Test]
    public void A_counterpart_may_be_an_extension_method()
    {
        var (page, cache) = (new Page(), App.Keep(new SourceCache<Page, int>(item => item.Refreshes)));
        cache.AddOrUpdate(Here(page));

        AssertBlamed(page, "call SourceCache.Remove");
        cache.Remove(page);
        AssertReleased(page);
    }

    [Test]
    public void What_was_added_last_is_removed_by_itself_and_not_by_its_place()
    {
        var (handler, pipeline) = (new Audit(), App.Keep(new EmbeddedChannel()).Pipeline);
        pipeline.AddLast("audit", Here(handler));
        pipeline.AddLast("later", new ChannelHandlerAdapter());

        AssertBlamed(handler, ".Remove when the");
        pipeline.Remove(handler);
        AssertReleased(handler);
    }

    [Test]
    public void A_method_that_only_its_verb_speaks_for_is_offered_beside_the_fix()
    {
        var (page, packets) = (new Page(), App.Keep(new NetPacketProcessor()));
        Here(packets).SubscribeReusable<Move>(page.OnTick);

        AssertBlamed(page, "inside LiteNetLib, whose RemoveSubscription may undo that call");
        packets.RemoveSubscription<Move>();
        AssertReleased(page);
    }

    [Test]
    public void A_static_method_goes_by_its_class_and_is_not_undone_by_anothers_counterpart()
    {
        var handler = new MoveHandler();
        SqlMapper.AddTypeHandler(Here(handler));

        var trace = AssertBlamed(handler, "give SqlMapper.AddTypeHandler something");
        Assert.That(trace.Advice, Does.Not.Contain("RemoveTypeMap"));
        SqlMapper.ResetTypeHandlers();
        AssertReleased(handler);
    }

    [Test]
    public void Of_a_chain_of_calls_the_one_that_returns_a_disposable_is_blamed()
    {
        var (page, cache) = (new Page(), App.Keep(new SourceCache<string, int>(item => item.Length)));
        var filtered = cache.Connect().Filter(item => item.Length > page.Refreshes);
        var subscription = Here(filtered).Subscribe();

        var trace = AssertBlamed(page, "keep the IDisposable that Subscribe returns");
        Assert.That(trace.Kind, Is.EqualTo(LeakKind.Subscription), "a closure inside the package is not the fault");
        subscription.Dispose();
        AssertReleased(page);
    }

    [Test]
    public void What_a_container_made_is_to_be_taken_from_a_scope()
    {
        var builder = new ContainerBuilder();
        builder.RegisterType<Page>();
        var container = App.Keep(builder.Build());
        var page = Here(container).Resolve<Page>();

        var trace = AssertBlamed(page, "from a scope (BeginLifetimeScope)");
        Assert.That(trace.Steps.Select(step => step.Description), Has.None.Contain("_items"));
        AssertReleased(Scoped.From(container));
    }

    [Test]
    public void What_came_from_a_scope_already_is_not_to_be_taken_from_another()
    {
        var builder = new ContainerBuilder();
        builder.RegisterType<Page>();
        using var container = builder.Build();
        var scope = container.BeginLifetimeScope();
        App.State = scope;
        var page = scope.Resolve<Page>();

        Assert.That(LeakOf(page).Advice, Does.StartWith("dispose the").And.Not.Contain("from a scope"));
        scope.Dispose();
        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void A_method_that_only_has_the_name_of_one_that_ran_is_not_blamed()
    {
        var builder = new ContainerBuilder();
        builder.RegisterType<Page>();
        var container = App.Keep(builder.Build());

        AssertBlamed(new Job<int>(container).Run(), "The call to Resolve is at");
        AssertReleased(Scoped.From(container));
    }

    [Test]
    public void A_string_is_blamed_on_the_call_that_fills_its_holder()
    {
        using var client = App.Keep(new HttpClient());
        var value = new string('x', 3);
        Here(client).DefaultRequestHeaders.Add("X-Trace", value);

        AssertBlamed(value, "call HttpClient.DefaultRequestHeaders.Remove");
        client.DefaultRequestHeaders.Remove("X-Trace");
        AssertReleased(value);
    }

    [Test]
    public void A_call_that_cannot_be_undone_is_named_with_its_package()
    {
        var (page, machine) = (new Page(), App.Keep(new StateMachine<int, char>(0)));
        Here(machine).OnTransitioned(page.OnTick);

        var trace = AssertBlamed(page, "let the callback hold the Page weakly");
        Assert.That(trace.Advice, Does.Contain("The rest is inside Stateless"));
        Weakly.Observe(App.Keep(new StateMachine<int, char>(0)), new(page));
        AssertReleased(page);
    }

    [Test]
    public void A_packages_own_timer_is_not_for_the_user_to_dispose()
    {
        using var cache = new MemoryCache("pages");
        var page = new Page();
        cache.Add("page", Here(page), new CacheItemPolicy());

        AssertBlamed(page, "call MemoryCache.Remove");
        cache.Remove("page");
        AssertReleased(page);
    }

    [Test]
    public void A_chain_through_a_package_is_cut_at_the_users_member()
    {
        var (page, pipeline) = (new Page(), App.Keep(new ResiliencePipelineBuilder().AddCircuitBreaker(new()).Build()));
        var rejection = new RejectedException { Page = Here(page) };
        Assert.Throws<RejectedException>(() => pipeline.Execute(() => throw rejection));

        AssertBlamed(page, "clear PackageTests.RejectedException.Page");
        rejection.Page = null;
        AssertReleased(page);
    }

    [Test]
    public void A_new_cut_still_matches_the_signature_of_the_old()
    {
        var page = new Page();
        App.Keep(new HtmlParser().ParseDocument("<p>")).AddEventListener("click", page.OnChanged);

        Assert.That(LeakOf(page).Traces.Single().FormerSignatures, Is.EqualTo(["94c17b24"]));
    }

    private sealed class Audit : ChannelHandlerAdapter;

    private sealed class Move;

    private sealed class MoveHandler : SqlMapper.TypeHandler<Move>
    {
        public override Move Parse(object value) => new();

        public override void SetValue(System.Data.IDbDataParameter parameter, Move? value) => parameter.Value = 0;
    }

    private static class Scoped
    {
        public static Page From(IContainer container)
        {
            using var scope = container.BeginLifetimeScope();
            return scope.ResolveOptional<Page>()!;
        }
    }

    /// <summary>A call to a generic class, like one to another assembly, does not say whether it is virtual.</summary>
    private sealed class Job<T>(IContainer container)
    {
        public Page Run() => Here(container).Resolve<Page>();
    }

#pragma warning disable CA1812 // Nothing may make it.
    private sealed class IdleJob(IContainer container)
    {
        public Page Run() => container.Resolve<Page>();
    }
#pragma warning restore CA1812

    private static class Weakly
    {
        public static void Observe(StateMachine<int, char> machine, WeakReference<Page> weak) =>
            machine.OnTransitioned(_ => weak.TryGetTarget(out var _));
    }

#pragma warning disable CA1032, CA1064 // Only the test throws it.
    private sealed class RejectedException : Exception
    {
        public Page? Page { get; set; }
    }
#pragma warning restore CA1032, CA1064
}
