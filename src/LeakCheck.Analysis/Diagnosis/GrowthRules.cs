using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>
/// The rule for a collection, array or string that grows although no new object comes with each trip.
/// </summary>
internal static class GrowthRules
{
    public static Finding Container(Trail trail)
    {
        if (trail.MemberBefore(trail.Last) is not { } member)
        {
            var cause = new Clause($"{trail.Steps[0].Description} leads to it");
            return new Finding(LeakKind.Unknown, cause, Limit($"the {trail.TypeAt(trail.Last)}"), null);
        }

        var step = trail.Steps[member];
        if (step.Role == Role.Event)
        {
            return new Finding(
                step.Static is null ? LeakKind.InstanceEvent : LeakKind.StaticEvent,
                Clause.It($"is the list of handlers of {step.Reference}"),
                "remove the handler with -= once for each +=, or subscribe only once.",
                member);
        }

        var kind = trail.Root.Kind == RootKind.Statics ? LeakKind.StaticCollection : LeakKind.Unknown;
        return new Finding(kind, Clause.It($"is in {step.Reference}"), Limit(step.Reference), member);
    }

    private static string Limit(string? container) => $"remove what each trip adds to {container}, or give it a limit.";
}
