using LeakCheck.Analyzers.Tests.Harness;

namespace LeakCheck.Analyzers.Tests.Rules;

public class EventTests
{
    [Test]
    public Task Every_sort_of_handler_that_holds_this_is_seen() => Markup.VerifyAsync("""
        class Owner(int size) : Listener
        {
            Action kept;

            void Run(int step)
            {
                {|LEAK101:Hub.Global += Count|};
                {|LEAK101:Hub.Global += new Action(this.Count)|};
                {|LEAK101:Hub.Global += () => Calls += step|};
                {|LEAK101:Hub.Global += delegate { Calls++; }|};
                {|LEAK101:Hub.Global += () => Console.Write(size)|};
                {|LEAK101:Hub.Global += Local|};
                {|LEAK101:Hub.Global += () => Local()|};
                Action variable = Count;
                {|LEAK101:Hub.Global += variable|};
                kept = () => Count();
                {|LEAK101:Hub.Global += kept|};
                {|LEAK101:Hub.Hook += Count|};
                void Local() => Calls++;
            }

            void Close() { }
        }
        """);

    [Test]
    public Task A_handler_that_does_not_hold_this_is_left_alone() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            void Run(Listener other, Action given)
            {
                Hub.Global += () => { };
                Hub.Global += () => Console.Write(nameof(Calls));
                Hub.Global += Console.WriteLine;
                Hub.Global += other.Count;
                Hub.Global += () => new Listener { Calls = 1 }.Count();
                Hub.Global += given;
                Hub.Global += Local;
                void Local() => other.Count();
            }
        }
        """);

    [Test]
    public Task A_publisher_is_followed_to_where_it_came_from() => Markup.VerifyAsync("""
        using Microsoft.Extensions.DependencyInjection;

        class InjectAttribute : Attribute;
        class Base(Hub hub) : Listener { protected Hub Inherited { get; } = hub; }
        class Owner : Base
        {
            readonly Hub field, main = Hub.Main;
            [Inject] Hub Injected { get; set; }
            Hub Computed => this.field;

            public Owner(Hub hub, IServiceProvider services) : base(hub)
            {
                field = hub ?? throw new ArgumentNullException();
                {|LEAK102:hub.Ping += Count|};
                {|LEAK102:field.Ping += Count|};
                field?{|LEAK102:.Ping += Count|};
                {|LEAK102:Computed.Ping += Count|};
                {|LEAK102:Injected.Ping += Count|};
                {|LEAK102:Inherited.Ping += Count|};
                {|LEAK102:services.GetRequiredService<Hub>().Ping += Count|};
                {|LEAK101:main.Ping += Count|};
                Follow(field);
            }

            public void Watch(object given) { if (given is Hub hub) {|LEAK102:hub.Ping += Count|}; }
            public void Close() { }
            void Follow(Hub hub) => {|LEAK102:hub.Ping += Count|};
        }
        """);

    [Test]
    public Task A_publisher_that_the_type_owns_or_that_lives_no_longer_is_left_alone() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            readonly Hub own = new();
            readonly List<Hub> children = [];
            event Action Own;

            public Owner(FileSystemWatcher adopted, Parent parent)
            {
                own.Ping += Count;
                Own += Count;
                var local = new Hub();
                local.Ping += Count;
                Make().Ping += Count;
                Follow(own);
                watcher = adopted;
                adopted.Changed += (_, _) => Count();
                parent.Moved += Count;
            }

            readonly FileSystemWatcher watcher;
            public void Add(Hub child) { children.Add(child); child.Ping += Count; }
            public void Close() => watcher.Dispose();
            void Follow(Hub hub) => hub.Ping += Count;
            static Hub Make() => new();
        }

        class Parent { public Owner Child; public event Action Moved; }
        class Singleton : Listener
        {
            public static Singleton Instance { get; } = new();
            Singleton() => Hub.Global += Count;
        }
        """);

    [Test]
    public Task It_is_only_a_suggestion_where_the_type_may_live_as_long_as_the_publisher() => Markup.VerifyAsync("""
        using Microsoft.Extensions.DependencyInjection;

        class Control { public event Action Click; }
        class Window : Listener;
        class Dialog : Window { public Dialog(Hub hub) => {|LEAK102:hub.Ping += Count|}; }
        class Scoped : Listener { public Scoped(Hub hub) => {|LEAK102:hub.Ping += Count|}; }
        class Unknown : Listener { public Unknown(Hub hub) => {|LEAK104:hub.Ping += Count|}; }
        class Decorator : Window { public Decorator(Control control) => {|LEAK104:control.Click += Count|}; }
        class Part : Window { public Part(Hub hub) => {|LEAK104:hub.Ping += Count|}; }
        class Panel : Listener { public Panel() => {|LEAK104:Hub.Global += Count|}; }
        class Plain : Listener { public Plain() => {|LEAK104:Hub.Global += Count|}; }
        class Log : Window { Log() => {|LEAK104:TaskScheduler.UnobservedTaskException += (_, _) => Count()|}; }
        class Tray : Window { public Tray() => {|LEAK104:Hub.Global += Count|}; }
        class App { Tray tray; void Start() => tray = new Tray(); }
        class Shell : Window { public Shell() => {|LEAK104:Hub.Global += Count|}; }
        class Program { object Run() => new Shell(); }
        class Logger : Window { Logger() => Hub.Global += Count; static object Entry => ServiceDescriptor.Singleton<Logger, Logger>(); }
        interface ILoggerProvider;
        class Sink : Window, ILoggerProvider { Sink() => Hub.Global += Count; }
        class Service : Listener { public Service(Hub hub) => hub.Ping += Count; }
        class Whole(Hub hub)
        {
            readonly Part part = new(hub);
            readonly Panel panel = new Panel();
            static void Configure(IServiceCollection services) => services.AddSingleton<Service>().AddScoped<Scoped>();
        }
        """);

    [Test]
    public Task A_type_that_is_made_once_for_its_maker_lives_as_long_as_that() => Markup.VerifyAsync("""
        class Window : Listener;
        class Designed : Window { public Designed(Hub hub = null) => {|LEAK104:hub.Ping += Count|}; }
        class Deferred : Window { public Deferred(Hub hub = null) => {|LEAK104:hub.Ping += Count|}; }
        class Cached : Window { public Cached(Hub hub = null) => {|LEAK104:hub.Ping += Count|}; }
        class Only : Window { public Only() => Hub.Global += Count; }
        class Each : Window { public Each(Hub hub = null) => {|LEAK102:hub.Ping += Count|}; }
        class Maker
        {
            static Only only;
            readonly Lazy<Deferred> deferred = new(() => new Deferred());
            readonly Func<Each> factory = new(() => new Each());
            object designed, cached;
            static Only Only => only ?? (only = new Only());
            object Cached => cached ??= new Cached();
            void InitializeComponent() => designed = new Designed();
            void Navigate() => designed = new Each();
        }
        """);

    [Test]
    public Task A_base_class_or_a_part_may_stay_unless_it_is_a_window() => Markup.VerifyAsync("""
        class Window : Listener;
        abstract class Dialog : Window { Dialog() => {|LEAK101:Hub.Global += Count|}; }
        abstract class Base : Listener
        {
            Base(Hub hub) { {|LEAK104:Hub.Global += Count|}; {|LEAK104:hub.Ping += Count|}; }
            public void Dispose() { }
        }

        class Strip : Listener { public Strip() => {|LEAK104:Hub.Global += Count|}; void Dispose() { } }
        class Whole { readonly Strip strip = new(); }
        """);

    [Test]
    public Task A_replaced_UI_element_is_only_a_suggestion() => Markup.VerifyAsync("""
        class Control { public event Action Click; }
        class Owner : Listener
        {
            Control menu;
            public Control Menu { set { menu = value; {|LEAK104:menu.Click += Count|}; } }
        }
        """);

    [Test]
    public Task A_weak_event_holds_nothing() => Markup.VerifyAsync("""
        static class Bus
        {
            static readonly List<WeakReference> Handlers = [];
            public static event Action Sent { add => Handlers.Add(new(value)); remove { } }
        }

        class Owner : Listener { Owner() => Bus.Sent += Count; }
        """);

    [Test]
    public Task The_usual_forms_of_removal_count() => Markup.VerifyAsync("""
        class Wrapped(Hub hub) : Listener
        {
            public void Start() => hub.Ping += new Action(Count);
            public void Stop() => hub?.Ping -= this.Count;
        }

        class Kept(Hub hub) : Listener
        {
            Action handler;
            public void Start() => hub.Ping += handler = () => Count();
            public void Stop() => hub.Ping -= handler;
        }

        class Once : Listener
        {
            public void Start(Hub hub)
            {
                Action handler = null;
                handler = () => { hub.Ping -= handler; Count(); };
                hub.Ping += handler;
            }
        }

        class Deferred : Listener
        {
            public IDisposable Start(Hub hub)
            {
                hub.Ping += Local;
                return System.Reactive.Disposables.Disposable.Create(() => hub.Ping -= Local);
                void Local() => Count();
            }
        }

        class Nested : Listener
        {
            public Nested() => Hub.Global += Count;
            class Token(Nested owner) { public void Dispose() => Hub.Global -= owner.Count; }
        }

        partial class Split : Listener { public Split() => Hub.Global += Count; }
        """, """
        // <auto-generated/>
        partial class Split { void Dispose() => Hub.Global -= Count; }
        class Generated : Listener { Generated() => Hub.Global += Count; }
        """);

    [Test]
    public Task Leaving_one_publisher_does_not_count_for_another() => Markup.VerifyAsync("""
        class Owner(Hub first, Hub second) : Listener
        {
            public void Start() { first.Ping += Count; {|LEAK102:second.Ping += Count|}; }
            public void Dispose() => first.Ping -= Count;
        }
        """);

    [Test]
    public Task An_undo_that_does_not_work_gets_one_warning() => Markup.VerifyAsync("""
        class Lambda(Hub hub) : Listener
        {
            public void Start() => hub.Ping += () => Count();
            public void Stop() => {|LEAK111:hub.Ping -= () => Count()|};
            public void Other() { EventHandler fresh = (_, _) => Count(); {|LEAK111:hub.Changed -= fresh|}; }
        }

        class Another(Hub hub) : Listener
        {
            public void Start() => hub.Ping += Count;
            public void Stop() => {|LEAK112:hub.Ping -= Start|};
        }

        class Twice(Hub hub) : Listener
        {
            public void Start() => hub.Ping += Count;
            public void Dispose() => {|LEAK113:hub.Ping += Count|};
        }

        class Replaced : Listener
        {
            public Hub Source { get; set { {|LEAK114:field = value|}; value.Ping += Count; } }
            public void Dispose() => Source.Ping -= Count;
        }
        """);

    [Test]
    public Task A_publisher_that_is_left_before_it_is_replaced_is_fine() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            Hub hub;
            public Hub Direct { set { hub?.Ping -= Count; hub = value; hub.Ping += Count; } }
            public Hub ByHelper { set { Detach(); hub = value; hub.Ping += Count; } }
            public Hub ByCopy { set { var old = hub; hub = value; old.Ping -= Count; hub.Ping += Count; } }
            public void SetOnce(Hub given) { if (hub != null) return; hub = given; hub.Ping += Count; }
            public void Attach(Hub given) { hub = given; hub.Ping += Count; }
            public void Detach() => hub.Ping -= Count;
        }
        """);

    [Test]
    public Task A_callback_in_a_static_is_seen_unless_it_is_taken_out() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            static readonly Dictionary<int, Action> ById = [];

            void Run()
            {
                {|LEAK103:Hub.Hook = Count|};
                {|LEAK103:Hub.Hooks.Add(() => Count())|};
                {|LEAK103:ById[1] = Count|};
                ById[2] = () => { };
            }
        }

        class Tidy : Listener
        {
            readonly List<Action> own = [];
            void Start() { Hub.Hook = Count; Hub.Hooks.Add(Count); own.Add(Count); }
            void Stop() { Hub.Hook = null; Hub.Hooks.Remove(Count); }
        }
        """);
}
