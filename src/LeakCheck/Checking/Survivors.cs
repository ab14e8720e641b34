using LeakCheck.Context;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Checking;

/// <summary>
/// Explains the subjects that the collector did not free. That verdict stands whatever the inspector says.
/// </summary>
internal static class Survivors
{
    private const int MostLooks = 3;

    /// <summary>Returns no leaks only if the collector has freed every subject in the meantime.</summary>
    public static IReadOnlyList<Leak> Explain(
        IReadOnlyList<Subject> subjects, IReadOnlyList<KnownReference> known, RunningTest? test)
    {
        for (var look = 1; ; look++)
        {
            var alive = subjects.Where(subject => subject.IsAlive).ToList();
            if (alive.Count == 0)
                return [];

            try
            {
                var query = new HeapQuery(Question.Holders, [.. alive.Select(subject => subject.Handle)]);
                var answer = Inspector.Ask(query with { Known = known }, test);
                if (answer.Survivors >= alive.Count && answer.Leaks.Count > 0)
                    return answer.Leaks;
                if (look > MostLooks && answer.Leaks.Any(leak => !leak.IsKnown))
                    return answer.Leaks;
                if (look > MostLooks)
                    return Untraced(alive, "no root that LeakCheck can read leads to it");
            }
            catch (InspectionException exception)
            {
                var reason = exception.Message.TrimEnd('.');
                return Untraced(alive, $"the collector did not free it.\nThere is no trace. {reason}");
            }

            // A holder let go between the collection and the look.
            Collector.Settle();
        }
    }

    private static List<Leak> Untraced(List<Subject> alive, string cause) =>
    [
        .. alive.GroupBy(subject => subject.Type).Select(group =>
            new Leak(group.Key, [LeakTrace.Missing(group.Key, cause)])
            {
                Name = group.First().Name,
                Count = group.Count(),
            }),
    ];
}
