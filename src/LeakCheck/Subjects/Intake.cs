using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.Subjects;

/// <summary>
/// The one door by which the user's objects become subjects. A weak reference stands for its target, and an anonymous
/// object or a tuple brings its members with it. Anything else, a collection or a task too, is a subject in its own
/// right. The methods are out of line for the reason given at <see cref="Subject"/>.
/// </summary>
internal sealed class Intake
{
    private readonly List<Subject> subjects = [];
    private readonly bool testHoldsThem;

    private Intake(bool testHoldsThem) => this.testHoldsThem = testHoldsThem;

    private bool MustDie { get; init; } = true;

    /// <summary>Takes an assertion's argument.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Argument(object? value, string? expression, string parameter) =>
        new Intake(testHoldsThem: true).Take(intake => intake.Add(value, expression, parameter));

    /// <summary>
    /// Takes the argument of an assertion about references, which does not need it to be collectable.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Referent(object? value, string? expression, string parameter) =>
        new Intake(testHoldsThem: true) { MustDie = false }.Take(intake => intake.Add(value, expression, parameter));

    /// <summary>Takes an object that the test is about to let go of, so that the collector can judge.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Released(object? value, string? expression, string parameter) =>
        new Intake(testHoldsThem: false).Take(intake => intake.Add(value, expression, parameter));

    /// <summary>Takes each element of an assertion's argument.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Elements(IEnumerable<object>? values, string? expression, string parameter)
    {
        if (values is null)
        {
            throw new ArgumentNullException(
                parameter, "The collection is null. Pass the objects that should be collected.");
        }

        var names = Expressions.ElementNames(expression);
        var subjects = new Intake(testHoldsThem: true).Take(intake =>
        {
            foreach (var (value, index) in values.Select((value, index) => (value, index)))
                intake.Add(value, names(index), $"{parameter}[{index}]");
        });
        if (subjects.Count == 0)
        {
            throw new ArgumentException(
                "The collection is empty, so the check would prove nothing. Pass at least one object.", parameter);
        }

        Carriers.Add(values);
        return subjects;
    }

    private static bool IsWrapper(object value)
    {
        var type = value.GetType();
        if (value is ITuple)
            return type.Assembly == typeof(Tuple).Assembly;

        return type.Name.Contains("AnonymousType", StringComparison.Ordinal)
            && type.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);
    }

    private static IEnumerable<(object? Value, string Name)> MembersOf(object wrapper, string? expression)
    {
        if (wrapper is not ITuple tuple)
        {
            var properties = wrapper.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance);
            return properties.Select(property => (property.GetValue(wrapper), property.Name));
        }

        var written = Expressions.Elements(expression);
        return Enumerable.Range(0, tuple.Length)
            .Select(index => (tuple[index], written.Length == tuple.Length ? written[index] : $"Item{index + 1}"));
    }

    /// <summary>A wrapper may carry numbers, text and constants beside the objects that it is there for.</summary>
    private static bool IsWorthChecking(object member) =>
        IsWrapper(member) || (member is not (string or ValueType) && Collectability.IsMortal(member));

    private static bool IsWeakReference(object value) => value is WeakReference
        || (value.GetType().IsGenericType && value.GetType().GetGenericTypeDefinition() == typeof(WeakReference<>));

    private static object? TargetOf(object weakReference)
    {
        if (weakReference is WeakReference weak)
            return weak.Target;

        // Shared generic code gives every WeakReference<T> the same layout and behaviour.
        Unsafe.As<WeakReference<object>>(weakReference).TryGetTarget(out var target);
        return target;
    }

    private List<Subject> Take(Action<Intake> add)
    {
        try
        {
            add(this);
            return subjects;
        }
        catch
        {
            subjects.ForEach(subject => subject.Dispose());
            throw;
        }
    }

    private void Add(object? value, string? expression, string parameter)
    {
        if (value is null)
        {
            throw new ArgumentNullException(
                parameter,
                "There is no object to check. Pass the object itself; "
                + "there is no need to set its variable to null first.");
        }

        if (IsWrapper(value))
            AddWrapper(value, expression, parameter);
        else if (IsWeakReference(value))
            AddTarget(TargetOf(value), expression, parameter);
        else
            AddObject(value, expression, parameter);
    }

    private void AddWrapper(object wrapper, string? expression, string parameter)
    {
        var members = MembersOf(wrapper, expression)
            .Where(member => member.Value is { } value && IsWorthChecking(value))
            .ToList();
        if (members.Count == 0)
        {
            AddObject(wrapper, expression, parameter);
            return;
        }

        // The box of a value tuple has no identity, but the test's frame may keep it, and so it must be let go too.
        subjects.Add(new Subject(wrapper, Expressions.AsName(expression), testHoldsThem) { IsWrapper = true });
        foreach (var (member, name) in members)
            Add(member, name, parameter);
    }

    private void AddTarget(object? target, string? expression, string parameter)
    {
        if (target is not null)
            RequireMortal(target, parameter);
        subjects.Add(new Subject(target, Expressions.AsName(expression), testHoldsIt: false));
    }

    private void AddObject(object value, string? expression, string parameter)
    {
        // What Leaks.Track is given goes on to the code under test.
        if (testHoldsThem)
            Collectability.RefuseWrittenDelegate(value, expression, parameter);
        Collectability.RequireIdentity(value, parameter);
        RequireMortal(value, parameter);
        subjects.Add(new Subject(value, Expressions.AsName(expression), testHoldsThem));
    }

    private void RequireMortal(object value, string parameter)
    {
        Collectability.RequireMortal(value, parameter);
        if (MustDie)
            Collectability.RefuseCachedDelegate(value, parameter);
    }
}
