using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Reflection;

namespace LeakCheck.Context;

/// <summary>What the stack says about the calling test when no test framework hook does: its known leaks.</summary>
internal sealed class UnhookedTest
{
    private const BindingFlags AnyMethod =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    private static readonly ConditionalWeakTable<MethodBase, List<KnownLeak>> ByMethod = [];
    private static readonly ConditionalWeakTable<Assembly, StrongBox<bool>> Users = [];

    private readonly List<MethodBase> callers;

    private UnhookedTest(List<MethodBase> callers) => this.callers = callers;

    public IEnumerable<KnownLeak> KnownLeaks =>
        Relevant().SelectMany(method => ByMethod.GetValue(method, Read)).Distinct();

    /// <summary>Returns null when a hook knows the test.</summary>
    public static UnhookedTest? Find() =>
        RunningTest.Current is null ? new UnhookedTest(CallingTest.Callers().FindAll(MayHaveAttribute)) : null;

    /// <summary>For a failure: says so if the test's method may have a known leak that could not be seen.</summary>
    public string? Caveat()
    {
        if (callers.Count == 0 || callers.Exists(CallingTest.IsTest))
            return null;

        var methods = LoadableTypes.Of(callers[0].Module.Assembly).SelectMany(type => type.GetMethods(AnyMethod));
        var marked = methods.Where(method => method.IsDefined(typeof(KnownLeakAttribute), inherit: false));
        return marked.Any(CallingTest.IsTest)
            ? "The test method was not on the stack, so a [KnownLeak] on it could not apply. "
                + "Use LeakOptions.KnownLeaks, or add the LeakCheck package for your test framework."
            : null;
    }

    private static bool MayHaveAttribute(MethodBase method) =>
        Users.GetValue(method.Module.Assembly, static assembly => new(RefersToLeakCheck(assembly))).Value;

    private static bool RefersToLeakCheck(Assembly assembly) => !CallingTest.IsOwn(assembly)
        && assembly.GetReferencedAssemblies().Any(reference => reference.Name == nameof(LeakCheck));

    private static List<KnownLeak> Read(MethodBase method) =>
    [
        .. CallingTest.AsWritten(method).DefaultIfEmpty(method)
            .SelectMany(written => CoveringAttributes.KnownLeaksOf(written, written.DeclaringType!)),
    ];

    /// <summary>Beneath the test may lie another test's code, which completed the task that this one awaited.</summary>
    private List<MethodBase> Relevant()
    {
        var all = callers.ConvertAll(method => ByMethod.GetValue(method, Read));
        if (all.TrueForAll(leaks => leaks.Count == 0))
            return [];

        var test = callers.FindIndex(CallingTest.IsTest);
        return test < 0 ? callers : callers[..(test + 1)];
    }
}
