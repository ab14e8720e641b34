namespace LeakCheck.Subjects;

/// <summary>
/// The collections that tests have given to <see cref="LeakAssert.AllCollected"/>. An unoptimized frame keeps such a
/// collection after the call, and it must not count as a holder in that check or in the test's next one.
/// </summary>
internal static class Carriers
{
    private static readonly List<WeakReference> Given = [];

    public static void Add(object collection)
    {
        lock (Given)
        {
            Given.RemoveAll(carrier => !carrier.IsAlive);
            Given.Add(new WeakReference(collection));
        }
    }

    /// <summary>Returns a handle to each live collection. The caller disposes them.</summary>
    public static List<Subject> Live()
    {
        lock (Given)
            return [.. Given.Select(carrier => Subject.Unchecked(carrier.Target))];
    }
}
