using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LeakCheck.Model;
using LeakCheck.Reflection;

namespace LeakCheck.Subjects;

/// <summary>
/// An object under check, held by a weak handle that outlasts finalization, so one that awaits its finalizer or was
/// resurrected still counts as alive. Every method that touches the object is kept out of line: no frame that is still
/// on the stack during a collection ever has a copy of the reference.
/// </summary>
internal sealed class Subject : IDisposable
{
    private GCHandle handle;

    public Subject(object? target, string? name, bool testHoldsIt)
    {
        handle = GCHandle.Alloc(target, GCHandleType.WeakTrackResurrection);
        Type = target?.GetType() is { } type ? TypeNames.Of(type) : "object";
        Name = name;
        TestHoldsIt = testHoldsIt;
    }

    public string? Name { get; }

    /// <summary>
    /// The type's name. The <see cref="System.Type"/> itself would keep a collectible assembly loaded.
    /// </summary>
    public string Type { get; }

    /// <summary>Whether the test passed the object itself, so that the collector alone cannot judge.</summary>
    public bool TestHoldsIt { get; }

    /// <summary>Whether it is an anonymous object or a tuple, whose members are subjects too.</summary>
    public bool IsWrapper { get; init; }

    public bool IsAlive
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        get => handle.Target is not null;
    }

    /// <summary>
    /// The object. The caller must be out of line itself, and must return before the next collection.
    /// </summary>
    public object? Target => handle.Target;

    public SubjectHandle Handle => new((ulong)GCHandle.ToIntPtr(handle), Name);

    public string Label => LeakText.Label(Name, Type);

    /// <summary>
    /// Takes any object as it is, for a query that only refers to it. The user's come in by <see cref="Intake"/>.
    /// </summary>
    public static Subject Unchecked(object? value, string? name = null, bool testHoldsIt = true) =>
        new(value, name, testHoldsIt);

    public void Dispose()
    {
        if (handle.IsAllocated)
            handle.Free();
    }
}
