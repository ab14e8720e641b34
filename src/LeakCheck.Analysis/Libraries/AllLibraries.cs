using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The catalogue. A new library is a file in this folder and a line here.</summary>
internal static class AllLibraries
{
    /// <summary>The first that owns a type gets it, so <see cref="Tasks"/>, which owns any task, comes last.</summary>
    public static LibraryCatalog Catalog { get; } = new(
        [
            new Collections(),
            new Timers(),
            new Cancellation(),
            new ThreadPoolWork(),
            new AsyncLocals(),
            new ThreadLocals(),
            new RegisteredWaits(),
            new WeakTables(),
            new HandlerLists(),
            new LoadContexts(),
            new Queries(),
            new Rx(),
            new ChangeTokens(),
            new DependencyInjection(),
            new MvvmToolkit(),
            new MoqMocks(),
            new NSubstituteMocks(),
            new FakeItEasyMocks(),
            new CastleProxies(),
            new Spies(),
            new UiQueues(),

            // These only advise, and the first to do so is heard. Those that may lie within another come first.
            new RecycledItems(),
            new OpenWindows(),
            new RoutedEvents(),
            new DispatcherTimers(),
            new DesktopEvents(),
            new Bindings(),
            new PropertyDescriptors(),
            new DiagnosticsListeners(),
            new BlazorComponents(),
            new JsInterop(),
            new Dataflow(),
            new EntityFramework(),
            new PropertyValues(),
            new MemoryCaches(),
            new HttpClientFactories(),
            new ArrayPools(),
            new ConcurrentBags(),

            new Tasks(),
        ],
        new Internals());
}
