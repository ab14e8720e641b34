using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Recording;
using LeakCheck.Sweeping;
using LeakCheck.Tracking;

namespace LeakCheck.Tests.Sweeping;

/// <summary>Plays a test framework's hook, so that each test here is a whole swept run.</summary>
[NonParallelizable]
internal abstract class SweptSuite
{
    private LeakOptions before = LeakOptions.Default;

    private protected List<CheckRecord> Records { get; } = [];

    [SetUp]
    public void BeginRun()
    {
        before = LeakOptions.Default;
        LeakOptions.Default = new LeakOptions { Timeout = TimeSpan.FromMilliseconds(150) };
        Records.Clear();
        Recorder.Recorded += Records.Add;
    }

    [TearDown]
    public void EndRun()
    {
        Sweeper.End()?.Release();
        Town.Reset();
        Recorder.Recorded -= Records.Add;
        LeakOptions.Default = before;
        Environment.SetEnvironmentVariable(SweepOrder.Variable, null);
    }

    /// <summary>For a test that has to outwait work, however busy the machine is. It passes as soon as it can.</summary>
    protected static void BePatient() => LeakOptions.Default = new LeakOptions { Timeout = TimeSpan.FromSeconds(30) };

    /// <summary>Runs a test from start to end, and returns the leaks that failed it.</summary>
    protected static IReadOnlyList<Leak> Test(Action body, string method = nameof(Plans.Swept), object? shared = null)
    {
        var test = new Staged("test", method, shared);
        test.Do(body);
        return test.End();
    }

    /// <summary>A test whose steps run on an execution context of its own, so that several can overlap.</summary>
    protected sealed class Staged
    {
        private TestLifetime lifetime = null!;
        private ExecutionContext context = ExecutionContext.Capture()!;

        public Staged(string name, string method = nameof(Plans.Swept), object? shared = null) => Do(() =>
        {
            var plan = new TestPlan(typeof(Plans).GetMethod(method)!, typeof(Plans), []);
            lifetime = new TestLifetime(name, plan, runsAlone: false, _ => { }, shared);
            lifetime.BeforeMethod(shared);
            context = ExecutionContext.Capture()!;
        });

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Do(Action step) => ExecutionContext.Run(context, _ => step(), null);

        public IReadOnlyList<Leak> End(bool passed = true)
        {
            try
            {
                Do(() => lifetime.AfterMethod(passed));
                Do(() => lifetime.End(passed));
                return [];
            }
            catch (LeakException failure)
            {
                return failure.Leaks;
            }
        }
    }

    protected sealed class Plans
    {
        [SweepForLeaks]
        public static void Swept()
        {
        }

        public static void Plain()
        {
        }

        [SkipLeakDetection("it is meant to leak")]
        public static void Skipped()
        {
        }

        [SweepForLeaks, KnownLeak("Town.Bell", "the bell is being recast")]
        public static void Known()
        {
        }

        [SweepForLeaks("System.ComponentModel.TypeConverter")]
        public static void Wider()
        {
        }

        [SweepForLeaks("No.Such.Assembly")]
        public static void Misnamed()
        {
        }

        [Watch(typeof(Mill), typeof(Sack), typeof(Stall))]
        public static void Watched()
        {
        }

        [Watch(typeof(Sack))]
        public static void WatchedSacks()
        {
        }
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class WatchAttribute(params Type[] types) : Attribute, IDetectLeaks, ITestAttribute
    {
        public IReadOnlyList<Type> Types => types;
    }
}
