using System.Runtime.CompilerServices;

namespace LeakCheck.Subjects;

/// <summary>Owns the handles of the subjects that one argument stands for.</summary>
internal sealed class SubjectList(List<Subject> subjects) : IDisposable
{
    public IReadOnlyList<Subject> All => subjects;

    /// <summary>The subjects without the anonymous objects and tuples that they came in.</summary>
    public IEnumerable<Subject> Members => subjects.Where(subject => !subject.IsWrapper);

    /// <summary>
    /// For a check of one member at a time, in which a wrapper that only the test holds must not count.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void HandOverWrappers()
    {
        foreach (var subject in subjects)
        {
            if (subject is { IsWrapper: true, Target: { } wrapper })
                Carriers.Add(wrapper);
        }
    }

    public void Dispose() => subjects.ForEach(subject => subject.Dispose());
}
