using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LeakCheck.Model;

namespace LeakCheck.Checking;

/// <summary>
/// An object under check, held by a weak handle that outlasts finalization, so one that awaits its finalizer or was
/// resurrected still counts as alive. Every method that touches the object is kept out of line: no frame that is still
/// on the stack during a collection ever has a copy of the reference.
/// </summary>
internal sealed class Subject : IDisposable
{
    private GCHandle handle;

    private Subject(object? target, string? name, bool testHoldsIt)
    {
        handle = GCHandle.Alloc(target, GCHandleType.WeakTrackResurrection);
        Type = target?.GetType() is { } type ? TypeNames.Of(type) : "object";
        Name = name;
        TestHoldsIt = testHoldsIt;
    }

    public string? Name { get; }

    /// <summary>The type's name. The <see cref="System.Type"/> itself would keep a collectible assembly loaded.</summary>
    public string Type { get; }

    /// <summary>Whether the test passed the object itself, so that the collector alone cannot judge.</summary>
    public bool TestHoldsIt { get; }

    public bool IsAlive
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        get => handle.Target is not null;
    }

    /// <summary>The object. The caller must be out of line itself, and must return before the next collection.</summary>
    public object? Target => handle.Target;

    public SubjectHandle Handle => new((ulong)GCHandle.ToIntPtr(handle), Name);

    public string Label => LeakText.Label(Name, Type);

    /// <summary>Takes an assertion's argument: the object, or a weak reference to it.</summary>
    public static Subject Of(object? value, string? expression, string parameter) =>
        Create(value, Expressions.AsName(expression), parameter, testHoldsIt: true);

    /// <summary>Takes an object that the test is about to let go of, so that the collector can judge.</summary>
    public static Subject Released(object? value, string? name, string parameter) => Create(value, name, parameter, testHoldsIt: false);

    /// <summary>Takes any object as it is, for a query that refers to it without asking whether it can be collected.</summary>
    public static Subject Unchecked(object? value, string? name = null, bool testHoldsIt = true) => new(value, name, testHoldsIt);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Each(IEnumerable<object>? values, string? expression, string parameter)
    {
        if (values is null)
            throw new ArgumentNullException(parameter, "The collection is null. Pass the objects that should be collected.");

        var subjects = new List<Subject>();
        try
        {
            var names = Expressions.ElementNames(expression);
            foreach (var value in values)
                subjects.Add(Create(value, names(subjects.Count), $"{parameter}[{subjects.Count}]", testHoldsIt: true));
        }
        catch
        {
            subjects.ForEach(subject => subject.Dispose());
            throw;
        }

        if (subjects.Count == 0)
            throw new ArgumentException("The collection is empty, so the check would prove nothing. Pass at least one object.", parameter);

        Carriers.Add(values);
        return subjects;
    }

    public void Dispose()
    {
        if (handle.IsAllocated)
            handle.Free();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Subject Create(object? value, string? name, string parameter, bool testHoldsIt)
    {
        if (value is null)
        {
            throw new ArgumentNullException(
                parameter, "There is no object to check. Pass the object itself; there is no need to set its variable to null first.");
        }

        if (TryUnwrap(value, out var target))
        {
            if (target is not null)
                Collectability.RequireMortal(target, parameter);
            return new Subject(target, name, testHoldsIt: false);
        }

        Collectability.RequireIdentity(value, parameter);
        Collectability.RequireMortal(value, parameter);
        return new Subject(value, name, testHoldsIt);
    }

    private static bool TryUnwrap(object value, out object? target)
    {
        if (value is WeakReference weak)
        {
            target = weak.Target;
            return true;
        }

        var type = value.GetType();
        if (!type.IsGenericType || type.GetGenericTypeDefinition() != typeof(WeakReference<>))
        {
            target = null;
            return false;
        }

        // Shared generic code gives every WeakReference<T> the same layout and behaviour.
        Unsafe.As<WeakReference<object>>(value).TryGetTarget(out target);
        return true;
    }
}
