using System.Reflection;
using System.Runtime.CompilerServices;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class SymbolTests : DiagnosisTest
{
    [Test]
    public void Symbols_beside_the_assembly_give_the_line()
    {
        var plugin = PluginAssembly.Build(embedSymbols: false);

        Assert.That(Handler(plugin.Load(plugin.Symbols)), Is.EqualTo(("/src/Plugin.cs", 12)));
    }

    [Test]
    public void Embedded_symbols_give_the_line() =>
        Assert.That(Handler(PluginAssembly.Build(embedSymbols: true).Load(symbols: null)), Is.EqualTo(("/src/Plugin.cs", 12)));

    [Test]
    public void Without_symbols_only_the_line_is_missing() =>
        Assert.That(Handler(PluginAssembly.Build(embedSymbols: false).Load(symbols: null)), Is.Default);

    [Test]
    public void The_symbols_of_another_build_give_no_line() =>
        Assert.That(Handler(PluginAssembly.Build(embedSymbols: false).Load(PluginAssembly.Build(embedSymbols: false).Symbols)), Is.Default);

    [Test]
    public void Truncated_symbols_give_no_line()
    {
        var plugin = PluginAssembly.Build(embedSymbols: false);

        Assert.That(Handler(plugin.Load(plugin.Symbols[..40])), Is.Default);
    }

    [Test]
    public void An_assembly_that_has_no_file_is_named_all_the_same() =>
        Assert.That(Handler(Assembly.Load(PluginAssembly.Build(embedSymbols: false).Image)), Is.Default);

    [Test]
    public void A_lambda_has_its_own_line()
    {
        var page = new Page();
        (App.Settings.Callback, var line) = (new Action(() => page.Refresh()), Here());

        Assert.That(LeakOf(page).Traces[0].Steps[^2].Line, Is.EqualTo(line));
    }

    [Test]
    public void A_pending_method_has_the_line_of_the_await_that_it_is_stuck_at()
    {
        var page = new Page();
        var line = new StrongBox<int>();
        _ = WaitAsync(page, App.Keep(new TaskCompletionSource()).Task, line);

        Assert.That(LeakOf(page).Traces[0].Steps.Single(step => step.File is not null).Line, Is.EqualTo(line.Value));
    }

    private static async Task WaitAsync(Page page, Task signal, StrongBox<int> line)
    {
        await Task.CompletedTask;
        line.Value = Here() + 1;
        await signal;
        await Task.CompletedTask;
        page.Refresh();
    }

    private static int Here([CallerLineNumber] int line = 0) => line;

    private static (string? File, int Line) Handler(Assembly assembly)
    {
        var plugin = assembly.CreateInstance("Plugin")!;
        App.Settings.Callback = plugin.GetType().GetMethod("Run")!.CreateDelegate<Action>(plugin);

        var trace = LeakOf(plugin).Traces[0];
        Assert.That(trace.BlamedReference, Is.EqualTo("Settings.Callback"));
        var step = trace.Steps.Single(step => step.Description.Contains("Plugin.Run", StringComparison.Ordinal));
        return (step.File, step.Line);
    }
}
