using System.Reflection;
using LeakCheck.Context;
using LeakCheck.Counting;
using LeakCheck.Sweeping;

namespace LeakCheck.Tracking;

/// <summary>What the attributes that cover one test ask for.</summary>
internal sealed class TestPlan
{
    private readonly List<Type> types = [];
    private readonly List<KnownLeak> knownLeaks = [];
    private readonly List<ITestMethodObserver> observers = [];

    /// <param name="method">The test method.</param>
    /// <param name="fixture">The class it runs in, which may only inherit it.</param>
    /// <param name="groups">
    /// Classes that the framework places between the fixture and its assembly, nearest first.
    /// </param>
    /// <exception cref="InvalidOperationException">An attribute is misused.</exception>
    public TestPlan(MethodInfo method, Type fixture, IEnumerable<Type> groups)
    {
        var skipped = false;
        var sweeps = new List<SweepForLeaksAttribute>();
        foreach (var attributes in CoveringAttributes.Levels(method, fixture, groups))
        {
            skipped |= attributes.OfType<SkipLeakDetectionAttribute>().Any(Validate);
            if (Detection == Detection.Neither)
                Detection = skipped ? Detection.Skip : DetectionAskedBy(attributes);
            if (!skipped)
                types.AddRange(attributes.OfType<IDetectLeaks>().SelectMany(Validate).Except(types).ToList());
            if (!skipped)
                sweeps.AddRange(attributes.OfType<SweepForLeaksAttribute>());
            knownLeaks.AddRange(CoveringAttributes.KnownLeaksIn(attributes));
            observers.InsertRange(0, attributes.OfType<ITestMethodObserver>());
        }

        Members = WatchedMember.Of(fixture);
        Sweep = SweepOrder.Of(sweeps, skipped);
        Fixture = fixture;
    }

    public Type Fixture { get; }

    /// <summary>Null for a test that is not swept.</summary>
    public SweepOrder? Sweep { get; }

    public Detection Detection { get; }

    /// <summary>
    /// The types of every <c>[DetectLeaks]</c> that is nearer to the test than any <c>[SkipLeakDetection]</c>.
    /// </summary>
    public IReadOnlyList<Type> Types => types;

    public IReadOnlyList<KnownLeak> KnownLeaks => knownLeaks;

    /// <summary>The outermost first.</summary>
    public IReadOnlyList<ITestMethodObserver> Observers => observers;

    public IReadOnlyList<WatchedMember> Members { get; }

    /// <summary>Whether the test could pass wrongly if no hook ran it.</summary>
    public bool NeedsHook =>
        Detection == Detection.Detect || Members.Count > 0 || observers.Count > 0 || Sweep is { Fails: true };

    private static Detection DetectionAskedBy(object[] attributes) =>
        attributes.OfType<IDetectLeaks>().Any() ? Detection.Detect : Detection.Neither;

    // The attributes' constructors check nothing: an exception there would stop a framework from finding any test.
    private static bool Validate(SkipLeakDetectionAttribute skip) => string.IsNullOrWhiteSpace(skip.Reason)
        ? throw new InvalidOperationException(
            "[SkipLeakDetection] has a blank reason. Say why the test is not checked.")
        : true;

    private static IReadOnlyList<Type> Validate(IDetectLeaks detect)
    {
        if (detect.Types is null || detect.Types.Any(type => type is null))
        {
            throw new InvalidOperationException(
                "[DetectLeaks] was given null. Pass types, as in [DetectLeaks(typeof(Editor))], or nothing.");
        }

        var objection = detect.Types.Select(InstanceCheck.Objection).OfType<string>().FirstOrDefault();
        return objection is null ? detect.Types : throw new InvalidOperationException($"[DetectLeaks]: {objection}");
    }
}
