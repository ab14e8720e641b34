using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Tracking;
using TUnit.Core;

namespace LeakCheck.Hooks;

/// <summary>
/// A TUnit test, each attempt of which lies inside an <see cref="AmendedTest"/>. TUnit replaces the execution context
/// between the steps of a test, so the running one is found through TUnit's own.
/// </summary>
[StackTraceHidden]
internal sealed class TUnitTest
{
    private static readonly ConditionalWeakTable<TestContext, TUnitTest> Known = [];

    private readonly TestContext context;

    static TUnitTest() => RunningTest.Locator = () =>
        TestContext.Current is { } current && Known.TryGetValue(current, out var test) ? test.Attempt?.Test : null;

    private TUnitTest(TestContext context)
    {
        this.context = context;
        EngineInternals.WrapConstruction(context, ConstructAsync);
    }

    /// <summary>The latest. Null until the first begins.</summary>
    public AmendedTest? Attempt { get; private set; }

    /// <summary>Where TUnit looks for the executor.</summary>
    public DiscoveredTest? Registered { get; set; }

    private TestDetails Details => context.Metadata.TestDetails;

    private bool RunsAlone => context.Parallelism.Constraints
        .Any(constraint => constraint is NotInParallelConstraint { NotInParallelConstraintKeys: [] });

    public static bool IsHooked(TestContext context) => Known.TryGetValue(context, out _);

    public static TUnitTest Of(TestContext context) => Known.GetValue(context, static key => new TUnitTest(key));

    /// <summary>Has work to do only if the construction of the test's instance could not be wrapped.</summary>
    public AmendedTest EnsureStarted() => Attempt is { HasEnded: false } running ? running : Start(PlanTooLate);

    /// <summary>By now every attribute has had its say about the executor.</summary>
    public void BeforeHooks()
    {
        EnsureStarted();
        if (Registered is { TestExecutor: not TUnitExecutor })
            Registered.TestExecutor = new TUnitExecutor(Registered.TestExecutor, this);
    }

    /// <summary>TUnit's last event comes before the disposal, so the check goes into the disposal.</summary>
    public ValueTask AfterHooksAsync()
    {
        if (Attempt is not { HasEnded: false } attempt)
            return default;
        if (!attempt.MayCheck)
            return EndAsync(attempt);

        Details.ClassInstance = new Disposal(this, attempt, Details.ClassInstance);
        return default;
    }

    private AmendedTest Start(Func<TestPlan> plan) =>
        Attempt = new AmendedTest($"{Details.ClassType.FullName}.{context.Metadata.DisplayName}", plan, RunsAlone);

    private async Task<object> ConstructAsync(Func<Task<object>> construct)
    {
        Attempt?.End(passed: false);
        var attempt = Start(Plan);
        try
        {
            return await construct().ConfigureAwait(false);
        }
        catch
        {
            attempt.End(passed: false);
            throw;
        }
    }

    private async ValueTask EndAsync(AmendedTest attempt)
    {
        var failure = await attempt.EndAsync(context.Execution.Result?.State == TestState.Passed).ConfigureAwait(false);
        if (attempt.Output.Length > 0)
            context.OutputWriter.Write(attempt.Output);
        if (failure is not null)
            EngineInternals.Fail(context, failure);
    }

    private TestPlan Plan() => new(Method(), Details.ClassType, []);

    private TestPlan PlanTooLate() => Plan() is { Types.Count: 0 } plan ? plan : throw new InspectionException(
        "LeakCheck cannot tell which objects this test's constructor made: it could not hook into this version of "
        + "TUnit. Update LeakCheck.TUnit, or use Leaks.Track instead of giving [DetectLeaks] types.");

    /// <summary>TUnit's own lookup finds no generic method.</summary>
    private MethodInfo Method()
    {
        const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance
            | BindingFlags.Static | BindingFlags.FlattenHierarchy;
        var name = Details.MethodMetadata.Name;
        var types = Array.ConvertAll(Details.MethodMetadata.Parameters, parameter => parameter.Type);
        return Details.ClassType.GetMethods(Any)
            .Where(method => method.Name == name && method.GetParameters().Length == types.Length)
            .OrderByDescending(method => method.GetParameters().Count(own => own.ParameterType == types[own.Position]))
            .First();
    }

    /// <summary>Is the test's instance from TUnit's last event until TUnit disposes it.</summary>
    [StackTraceHidden]
    private sealed class Disposal(TUnitTest test, AmendedTest attempt, object instance) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync()
        {
            test.Details.ClassInstance = instance;
            try
            {
                if (instance is IAsyncDisposable disposable)
                    await disposable.DisposeAsync().ConfigureAwait(false);
                else
                    (instance as IDisposable)?.Dispose();
            }
            finally
            {
                await test.EndAsync(attempt).ConfigureAwait(false);
            }
        }
    }
}
