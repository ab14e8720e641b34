using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>The rule for a collection, array or string that grows although no new object comes with each trip.</summary>
internal static class GrowthRules
{
    public static Finding Container(Trail trail)
    {
        if (trail.MemberBefore(trail.Last) is not { } member)
            return new Finding(LeakKind.Unknown, $"{trail.Steps[0].Description} leads to it", $"remove what each trip adds to the {trail.TypeAt(trail.Last)}, or give it a limit.", null);

        var step = trail.Steps[member];
        return step.Role == Role.Event
            ? new Finding(
                step.Static is null ? LeakKind.InstanceEvent : LeakKind.StaticEvent,
                $"it is the list of handlers of {step.Reference}",
                "remove the handler with -= once for each +=, or subscribe only once.",
                member)
            : new Finding(
                trail.Root.Kind == RootKind.Statics ? LeakKind.StaticCollection : LeakKind.Unknown,
                $"it is in {step.Reference}",
                $"remove what each trip adds to {step.Reference}, or give it a limit.",
                member);
    }
}
