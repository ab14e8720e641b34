using System.Runtime.CompilerServices;
using LeakCheck.Subjects;

namespace LeakCheck.Context;

/// <summary>A registered object, and the <see cref="Leaks.Track"/> call that registered it, if one did.</summary>
internal readonly record struct TrackedObject(Subject Subject, string? File, int Line);

/// <summary>The objects that one run of a test has registered, held weakly. Thread-safe.</summary>
internal sealed class TrackedObjects
{
    private readonly object gate = new();
    private List<TrackedObject>? open = [];

    /// <summary>Takes over the subjects' handles. Returns false once the test has ended.</summary>
    public bool TryAdd(List<Subject> subjects, string? file = null, int line = 0)
    {
        lock (gate)
        {
            if (open is null)
                subjects.ForEach(subject => subject.Dispose());
            open?.AddRange(subjects.Select(subject => new TrackedObject(subject, file, line)));
            return open is not null;
        }
    }

    /// <summary>Those registered so far, which stay its own; none once the test has ended.</summary>
    public List<Subject> Subjects()
    {
        lock (gate)
            return open?.ConvertAll(tracked => tracked.Subject) ?? [];
    }

    /// <summary>
    /// Ends registration and hands over the handles: one for each object, however often it was registered, with a name
    /// if any registration had one.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public List<TrackedObject> Close()
    {
        List<TrackedObject> all;
        lock (gate)
            (all, open) = (open ?? [], null);

        var distinct = new List<TrackedObject>();
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        foreach (var tracked in all.OrderBy(tracked => tracked.Subject.Name is null))
        {
            var isFirst = tracked.Subject.Target is not { } target || seen.Add(target);
            if (isFirst)
                distinct.Add(tracked);
            else
                tracked.Subject.Dispose();
        }

        return distinct;
    }
}
