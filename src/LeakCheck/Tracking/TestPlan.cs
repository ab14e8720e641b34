using System.Reflection;
using LeakCheck.Counting;

namespace LeakCheck.Tracking;

/// <summary>What the attributes that cover one test ask for.</summary>
internal sealed class TestPlan
{
    private readonly List<Type> types = [];
    private readonly List<KnownLeak> knownLeaks = [];
    private readonly List<ITestMethodObserver> observers = [];

    /// <param name="method">The test method.</param>
    /// <param name="fixture">The class it runs in, which may only inherit it.</param>
    /// <param name="groups">Classes that the framework places between the fixture and its assembly, nearest first.</param>
    /// <exception cref="InvalidOperationException">An attribute is misused.</exception>
    public TestPlan(MethodInfo method, Type fixture, IEnumerable<Type> groups)
    {
        var skipped = false;
        foreach (var attributes in Levels(method, fixture, groups))
        {
            skipped |= attributes.OfType<SkipLeakDetectionAttribute>().Any(Validate);
            if (Detection == Detection.Neither)
                Detection = skipped ? Detection.Skip : attributes.OfType<IDetectLeaks>().Any() ? Detection.Detect : Detection.Neither;
            if (!skipped)
                types.AddRange(attributes.OfType<IDetectLeaks>().SelectMany(Validate).Except(types).ToList());
            knownLeaks.AddRange(attributes.OfType<KnownLeakAttribute>().Select(Validate));
            observers.InsertRange(0, attributes.OfType<ITestMethodObserver>());
        }

        Members = WatchedMember.Of(fixture);
    }

    public Detection Detection { get; }

    /// <summary>The types of every <c>[DetectLeaks]</c> that is nearer to the test than any <c>[SkipLeakDetection]</c>.</summary>
    public IReadOnlyList<Type> Types => types;

    public IReadOnlyList<KnownLeak> KnownLeaks => knownLeaks;

    /// <summary>The outermost first.</summary>
    public IReadOnlyList<ITestMethodObserver> Observers => observers;

    public IReadOnlyList<WatchedMember> Members { get; }

    /// <summary>Whether the test could pass wrongly if no hook ran it.</summary>
    public bool NeedsHook => Detection == Detection.Detect || Members.Count > 0 || observers.Count > 0;

    public static IEnumerable<Type> WithBases(Type type)
    {
        for (var level = type; level is not null && level != typeof(object); level = level.BaseType)
            yield return level;
    }

    /// <summary>The attributes of each declaration that covers the test, nearest first.</summary>
    private static IEnumerable<object[]> Levels(MethodInfo method, Type fixture, IEnumerable<Type> groups)
    {
        var own = method.GetCustomAttributes(typeof(ITestAttribute), inherit: false);
        yield return own;
        if (method.IsVirtual)
            yield return method.GetCustomAttributes(typeof(ITestAttribute), inherit: true)[own.Length..];

        foreach (var type in WithEnclosing(fixture).Concat(groups).SelectMany(WithBases).Distinct())
            yield return type.GetCustomAttributes(typeof(ITestAttribute), inherit: false);

        yield return fixture.Assembly.GetCustomAttributes(typeof(ITestAttribute), inherit: false);
    }

    private static IEnumerable<Type> WithEnclosing(Type type)
    {
        for (var level = type; level is not null; level = level.DeclaringType)
            yield return level;
    }

    // The attributes' constructors check nothing: an exception there would stop a framework from finding any test.
    private static bool Validate(SkipLeakDetectionAttribute skip) => string.IsNullOrWhiteSpace(skip.Reason)
        ? throw new InvalidOperationException("[SkipLeakDetection] has a blank reason. Say why the test is not checked.")
        : true;

    private static IReadOnlyList<Type> Validate(IDetectLeaks detect) => detect.Types is null || detect.Types.Any(type => type is null)
        ? throw new InvalidOperationException("[DetectLeaks] was given null. Pass types, as in [DetectLeaks(typeof(Editor))], or nothing.")
        : detect.Types.Select(InstanceCheck.Objection).FirstOrDefault(objection => objection is not null) is { } objection
            ? throw new InvalidOperationException($"[DetectLeaks]: {objection}")
            : detect.Types;

    private static KnownLeak Validate(KnownLeakAttribute known) => string.IsNullOrWhiteSpace(known.Reference) || string.IsNullOrWhiteSpace(known.Reason)
        ? throw new InvalidOperationException(
            $"[KnownLeak(\"{known.Reference}\", \"{known.Reason}\")] has a blank argument. Give the reference as \"Type.Member\", and say why it is tolerated.")
        : new KnownLeak(known.Reference, known.Reason);
}
