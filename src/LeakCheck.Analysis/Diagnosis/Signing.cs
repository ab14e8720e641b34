using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Gives a finding its signature. Baselines store these, so what goes into one must never change.</summary>
internal static class Signing
{
    /// <summary>
    /// What holds the reference to cut is left out: that varies from test to test, and is not the fault.
    /// </summary>
    public static string Of(Trail trail, Finding finding)
    {
        if (finding.Key is { } key)
            return Of(trail, key);

        var identities = trail.Steps.Skip(finding.Cut ?? 0).Select(step => step.Identity);
        var parts = identities.Where(identity => identity.Length > 0).Distinct();

        // Every collection's step is alike, so one that no member names goes by its type.
        var first = finding.Cut ?? 1;
        if (first > 0 && trail[first]?.IsNeutral == true)
            parts = parts.Prepend(trail.TypeAt(first - 1));
        return Signatures.Of([finding.Kind.ToString(), .. parts, .. Subject(trail)]);
    }

    public static string Of(Trail trail, string key) => Signatures.Of(["cause", key, .. Subject(trail)]);

    private static string[] Subject(Trail trail) =>
        [trail.Heap.TypeOf(trail.Steps[^1].Node).Name.Namespace, trail.TypeAt(trail.Last)];
}
