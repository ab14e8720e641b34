using LeakCheck.Analyzers.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace LeakCheck.Analyzers.Tests.Proofs;

/// <summary>The warned code leaks on a real heap. After its fix it compiles, still hears the hub, and is collected.</summary>
public class ProductProofs
{
    private const string InConstructor = """
        class Owner : Listener { public Owner() { Hub.Global += () => Calls++; } public void Close() { } }
        """;

    private const string InMethod = """
        class Owner : Listener
        {
            public override void Open(Hub given)
            {
                var step = 1;
                given.Changed += (_, _) => Calls += step;
                Array.ForEach([1], _ => GC.KeepAlive(this));
            }

            public void Close() { }
        }
        """;

    private const string Subscribes = """
        class Owner : Listener { public override void Open(Hub given) => given.Prices.Subscribe(_ => Count()); }
        """;

    private static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };

    [TearDown]
    public void ForgetHandlers() => Hub.Reset();

    [TestCase("LEAK101", Fixer.Remove, InConstructor)]
    [TestCase("LEAK101", Fixer.Weakly, InConstructor)]
    [TestCase("LEAK102", Fixer.Remove, InMethod)]
    [TestCase("LEAK102", Fixer.Weakly, InMethod)]
    [TestCase("LEAK103", Fixer.Weakly, "class Owner : Listener { public Owner() => Hub.Hooks.Add(Count); }")]
    [TestCase("LEAK104", Fixer.Remove, """
        class Owner : Listener { public override void Open(Hub given) => given.Ping += Count; }
        """)]
    [TestCase("LEAK111", Fixer.Repair, """
        class Owner : Listener, IDisposable
        {
            public Owner() => Hub.Global += () => Count();
            public void Dispose() => Hub.Global -= () => Count();
        }
        """)]
    [TestCase("LEAK112", Fixer.Repair, """
        class Owner : Listener, IDisposable
        {
            public Owner() => Hub.Global += Count;
            public void Dispose() => Hub.Global -= Dispose;
        }
        """)]
    [TestCase("LEAK113", Fixer.Repair, """
        class Owner : Listener, IDisposable
        {
            public Owner() => Hub.Global += Count;
            public void Dispose() => Hub.Global += Count;
        }
        """)]
    [TestCase("LEAK114", Fixer.Repair, """
        class Owner : Listener, IDisposable
        {
            Hub? hub;
            public Hub Source { set { hub = value; hub.Ping += Count; } }
            public override void Open(Hub given) => Source = given;
            public void Dispose() => hub!.Ping -= Count;
        }
        """)]
    [TestCase("LEAK121", Fixer.End, Subscribes)]
    [TestCase("LEAK121", Fixer.Weakly, Subscribes)]
    [TestCase("LEAK121", Fixer.End, """
        class Owner : Listener { public Owner() { Count(); Hub.Main.Stopping.Token.Register(Count); } }
        """)]
    [TestCase("LEAK122", Fixer.End, """
        class Owner : Listener
        {
            Timer? timer;
            public override void Open(Hub given) { Count(); timer = new Timer(_ => Count(), null, 3600000, 3600000); }
        }
        """)]
    [TestCase("LEAK122", Fixer.End, """
        class Owner : Listener
        {
            public override void Open(Hub given)
            {
                var timer = new System.Timers.Timer(3600000) { Enabled = true };
                timer.Elapsed += (_, _) => Count();
                Count();
            }
        }
        """)]
    [TestCase("LEAK123", Fixer.End, """
        class Owner : Listener { public override void Open(Hub given) => given.Listen(Count); }
        """)]
    [TestCase("LEAK131", Fixer.Isolate, """
        class Owner : Listener
        {
            public override void Open(Hub given)
            {
                Array.ForEach([1], _ => Count());
                Hub.Hook = () => GC.KeepAlive(given);
            }
        }
        """)]
    public async Task The_code_fix_ends_the_leak(string rule, string fix, string source)
    {
        var project = Compiler.Project(source);

        await ProveAsync(rule, project, await project.FixFirstAsync(fix));
    }

    [TestCase("LEAK141", "_ = Calls", "_ = calls", """
        class Owner : Listener
        {
            public override void Open(Hub given) { var calls = ++Calls; Keep([CapturesOnly("calls")] () => _ = Calls); }
            static void Keep(Action action) => Hub.Hooks.Add(action);
        }
        """)]
    [TestCase("LEAK142", "Hub.Hooks.Add(visit)", "visit()", """
        class Owner : Listener
        {
            public override void Open(Hub given) => Each(Count);
            static void Each([DoesNotEscape] Action visit) => Hub.Hooks.Add(visit);
        }
        """)]
    public Task Keeping_the_promise_ends_the_leak(string rule, string broken, string kept, string source) =>
        ProveAsync(rule, Compiler.Project(source), Compiler.Project(source.Replace(broken, kept)));

    private static async Task ProveAsync(string rule, Project warned, Project repaired)
    {
        Assert.That((await warned.AnalyzeAsync()).Select(diagnostic => diagnostic.Id), Is.EqualTo([rule]));
        Assert.That(await repaired.AnalyzeAsync(), Is.Empty, await repaired.TextAsync());
        var leaking = (await warned.LoadAsync()).GetType("Owner")!;
        var tidy = (await repaired.LoadAsync()).GetType("Owner")!;

        Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(() => Use(leaking), AtOnce));
        Hub.Reset();
        LeakAssert.CollectedAfter(() => Use(tidy));
    }

    private static Listener Use(Type type)
    {
        var owner = (Listener)Activator.CreateInstance(type)!;
        owner.Open(Hub.Main);
        owner.Open(Hub.Main);
        GC.Collect();
        Hub.Main.Raise();
        Assert.That(owner.Calls, Is.Positive);
        (owner as IDisposable)?.Dispose();
        return owner;
    }
}
