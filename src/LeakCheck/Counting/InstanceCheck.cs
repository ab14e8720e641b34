using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Model;

namespace LeakCheck.Counting;

/// <summary>Attempts to show that no instance of some types is alive, although nobody registered any.</summary>
[StackTraceHidden]
internal sealed class InstanceCheck
{
    private readonly CheckRun run;
    private readonly LeakOptions options;
    private readonly Attempts attempts;
    private readonly Query query;

    /// <param name="site">Where the check was asked for.</param>
    /// <param name="query">The question, which is asked at each attempt.</param>
    /// <param name="options">How long to wait.</param>
    public InstanceCheck(CheckSite site, Query query, LeakOptions? options)
    {
        run = new CheckRun(site);
        this.options = options ?? LeakOptions.Default;
        attempts = new Attempts(this.options.Timeout);
        this.query = query with { Known = KnownReferences.Resolve(this.options, run.Test) };
    }

    /// <summary>Says why survivors cannot be blamed on this test, or returns null if they can.</summary>
    public Func<string?>? Doubt { get; init; }

    /// <summary>The question for a type that a user has named.</summary>
    public static Query About(Type type, string parameter)
    {
        if (type is null)
            throw new ArgumentNullException(parameter, "There is no type to look for. Pass one, as in typeof(Editor).");
        return Objection(type) is { } objection ? throw new ArgumentException(objection, parameter) : About([type]);
    }

    public static Query About(IEnumerable<Type> types) => new(Question.Instances, []) { Types = [.. types.Select(type => (ulong)type.TypeHandle.Value)] };

    /// <summary>Says why a type can have no instances on the heap, or returns null if it can.</summary>
    public static string? Objection(Type type)
    {
        var reason = type switch
        {
            { IsValueType: true } => "is a value type, whose values live inside other objects",
            { IsAbstract: true, IsSealed: true } => "is a static class, which has no instances",
            _ when type.IsPointer || type.IsByRef || type.IsFunctionPointer || (type.ContainsGenericParameters && !type.IsGenericTypeDefinition) => "is not a type that objects can have",
            _ => null,
        };
        return reason is null ? null : $"{TypeNames.Of(type)} {reason}, so the check would prove nothing. Name a class or an interface.";
    }

    public void Run()
    {
        while (!Attempt())
        {
            Collector.RunFinalizers();
            Thread.Sleep(attempts.Pause);
        }
    }

    public async Task RunAsync()
    {
        // The caller may have resumed on top of a callee whose frames still hold an instance.
        await Task.Yield();
        while (!Attempt())
        {
            await Collector.RunFinalizersAsync();
            await Task.Delay(attempts.Pause);
        }
    }

    private bool Attempt()
    {
        attempts.Begin();
        options.Pump?.Invoke();
        Collector.Collect();

        var explain = attempts.IsLast || (query.Known.Count > 0 && attempts.MadeMinimum);
        var answer = run.Ask(query with { Explain = explain });
        if (answer.Survivors == 0)
        {
            run.Pass(attempts.Waited);
            return true;
        }

        var fails = answer.Leaks.Any(leak => !leak.IsKnown);
        if (!explain || (fails && !attempts.IsLast))
            return false;
        if (fails && Doubt?.Invoke() is { } doubt)
            throw run.CannotTell($"{doubt}\n\n{LeakText.Describe(answer.Leaks)}");

        run.Conclude(answer.Leaks);
        return true;
    }
}
