using LeakCheck.Analyzers.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace LeakCheck.Analyzers.Tests.Proofs;

/// <summary>The warned check passes over a leak. Once mended, it fails for the leak and passes without it.</summary>
public class VacuousCheckProofs
{
    [TearDown]
    public void ForgetHandlers() => Hub.Reset();

    [TestCase(
        "LEAK201",
        "LeakAssert.CollectedAfter(() => { var hub = new Hub(); return new Gadget(hub, leak); }, AtOnce);",
        "var hub = new Hub(); LeakAssert.CollectedAfter(() => new Gadget(hub, leak), AtOnce);")]
    [TestCase(
        "LEAK202",
        "List<Gadget> all = [new(Hub.Main, leak)]; LeakAssert.Collected(all, AtOnce);",
        "List<Gadget> all = [new(Hub.Main, leak)]; LeakAssert.AllCollected(all, AtOnce);")]
    public Task Following_the_message_lets_the_check_fail(string rule, string warned, string mended) =>
        ProveAsync(rule, TestWith(warned), TestWith(mended));

    [Test]
    public async Task Awaiting_lets_the_check_fail()
    {
        // The check is left waiting for its scenario, so that it does not run on beside later tests.
        var warned = TestWith("""
            _ = LeakAssert.CollectedAfterAsync(async () => { await gate; return new Gadget(Hub.Main, leak); }, AtOnce);
            """);

        await ProveAsync("LEAK203", warned, await warned.FixAllAsync(Fixer.Await));
    }

    private static Project TestWith(string body) => Compiler.Project($$"""
        class Gadget : Listener { public Gadget(Hub hub, bool leak) { hub.Ping += Count; if (!leak) hub.Ping -= Count; } }
        class Tests
        {
            static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };
            [Test] public static void Run(bool leak, Task gate) { {{body}} }
        }
        """);

    private static async Task ProveAsync(string rule, Project warned, Project mended)
    {
        Assert.That((await warned.AnalyzeAsync()).Select(diagnostic => diagnostic.Id), Is.EqualTo([rule]));
        Assert.That(await mended.AnalyzeAsync(), Is.Empty);

        await RunAsync(warned, leak: true, new TaskCompletionSource().Task);
        await RunAsync(mended, leak: false, Task.CompletedTask);
        await Assert.ThatAsync(() => RunAsync(mended, leak: true, Task.CompletedTask), Throws.TypeOf<LeakException>());
    }

    private static async Task RunAsync(Project project, bool leak, Task gate)
    {
        var test = (await project.LoadAsync()).GetType("Tests")!.GetMethod("Run")!;
        if (test.Invoke(null, System.Reflection.BindingFlags.DoNotWrapExceptions, null, [leak, gate], null) is Task running)
            await running;
    }
}
