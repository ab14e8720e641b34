using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>
/// Release 0.1.0 knew neither Visual Basic nor F#, so baselines have signatures that were made of the names which those
/// compilers generate. Diagnosing the same path under those names gives them again.
/// </summary>
internal static class StoredSignature
{
    /// <summary>Returns null for a path that has nothing of either language.</summary>
    public static string? Of(Trail trail, HeapPath path, Func<Trail, Finding> diagnose)
    {
        if (!TypesOn(trail, path).Any(IsTranslated) || trail.Heap.UnderStoredNames() is not { } heap)
            return null;

        var stored = new Trail(heap, path.Root, Tracer.Trace(heap, path));
        return Signing.Of(stored, diagnose(stored));
    }

    private static IEnumerable<HeapType> TypesOn(Trail trail, HeapPath path)
    {
        var objects = path.Edges.Select(edge => edge.From).Append(path.End).Select(trail.Heap.TypeOf);
        var owners = trail.Steps.Select(step => step.Method?.Owner ?? step.Static?.Owner).OfType<HeapType>();
        return objects.Concat(owners).Distinct().SelectMany(type => type.Lineage());
    }

    private static bool IsTranslated(HeapType type) => type switch
    {
        { Code: null } => false,
        { Origin: Party.User } => type.Code.IsRenamed,
        _ => LanguageRuntimes.Assemblies.Contains(type.Code.Module.AssemblyName),
    };
}
