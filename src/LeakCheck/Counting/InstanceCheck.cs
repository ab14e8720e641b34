using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Model;
using LeakCheck.Reflection;
using LeakCheck.Subjects;

namespace LeakCheck.Counting;

/// <summary>Attempts to show that no instance of some types is alive, although nobody registered any.</summary>
[StackTraceHidden]
internal sealed class InstanceCheck
{
    private readonly CheckRun run;
    private readonly Pump pump;
    private readonly Attempts attempts;
    private readonly HeapQuery query;
    private IReadOnlyList<StackVariable> variables = [];

    /// <param name="site">Where the check was asked for.</param>
    /// <param name="query">The question, which is asked at each attempt.</param>
    /// <param name="given">How long to wait.</param>
    public InstanceCheck(CheckSite site, HeapQuery query, LeakOptions? given)
    {
        run = new CheckRun(site);
        var options = run.Options(given);
        pump = run.PumpFor(options);
        attempts = new Attempts(options.Timeout);
        this.query = query with { Known = run.Known(options) };
    }

    /// <summary>Says why survivors cannot be blamed on this test, or returns null if they can.</summary>
    public Func<string?>? Doubt { get; init; }

    /// <summary>The question for a type that a user has named.</summary>
    public static HeapQuery About(Type type, string parameter)
    {
        if (type is null)
            throw new ArgumentNullException(parameter, "There is no type to look for. Pass one, as in typeof(Editor).");
        return Objection(type) is { } objection ? throw new ArgumentException(objection, parameter) : About([type]);
    }

    public static HeapQuery About(IEnumerable<Type> types) =>
        new(Question.Instances, []) { Types = [.. types.Select(type => (ulong)type.TypeHandle.Value)] };

    /// <summary>Says why a type can have no instances on the heap, or returns null if it can.</summary>
    public static string? Objection(Type type)
    {
        var reason = type switch
        {
            { IsValueType: true } => "is a value type, whose values live inside other objects",
            { IsAbstract: true, IsSealed: true } => "is a static class, which has no instances",
            _ when IsNoObjectType(type) => "is not a type that objects can have",
            _ => null,
        };
        return reason is null
            ? null
            : $"{TypeNames.Of(type)} {reason}, so the check would prove nothing. Name a class or an interface.";
    }

    public void Run()
    {
        var outcome = Attempt();
        while (!outcome.IsFinal)
        {
            Collector.RunFinalizers();
            Thread.Sleep(attempts.Pause);
            outcome = Attempt();
        }

        Conclude(outcome);
    }

    /// <param name="sought">The type in the query, which must stay loaded while its handle is in use.</param>
    public async Task RunAsync(Type? sought = null)
    {
        using var unfinished = run.Test?.BeginAsyncCheck();

        // A test that returns this task has no frame by the next attempt, so its variables are noted now.
        var first = query.TestHoldsSubjects ? Attempt() : Outcome.TryAgain;
        if (first.IsFinal)
        {
            Conclude(first);
            return;
        }

        var kept = KeptVariable.Read(variables);

        // The caller may have resumed on top of a callee whose frames still hold an instance.
        await Task.Yield();
        var outcome = Attempt();
        while (!outcome.IsFinal)
        {
            await Collector.RunFinalizersAsync();
            await Task.Delay(attempts.Pause);
            outcome = Attempt();
        }

        Conclude(outcome);
        GC.KeepAlive(kept);
        GC.KeepAlive(sought);
    }

    private static bool IsNoObjectType(Type type)
    {
        var isPartlyOpen = type.ContainsGenericParameters && !type.IsGenericTypeDefinition;
        return isPartlyOpen || type.IsPointer || type.IsByRef || type.IsFunctionPointer;
    }

    private Outcome Attempt()
    {
        attempts.Begin();
        pump.Run();
        Collector.Collect();

        var answer = run.Ask(query with { Explain = attempts.WantsTraces(query.Known) });
        variables = answer.Variables;
        return attempts.Weigh(answer, query.Known);
    }

    /// <summary>Records the final outcome, and throws if it is a failure or in doubt.</summary>
    private void Conclude(Outcome outcome)
    {
        if (outcome.IsReleased)
        {
            run.Pass(attempts.Waited);
            return;
        }

        var fails = outcome.Leaks.Any(leak => !leak.IsKnown);
        if (fails && Doubt?.Invoke() is { } doubt)
            throw run.CannotTell($"{doubt}\n\n{LeakText.Describe(outcome.Leaks)}");

        run.Conclude(outcome.Leaks);
    }
}
