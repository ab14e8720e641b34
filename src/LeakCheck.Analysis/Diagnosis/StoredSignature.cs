using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>
/// Release 0.1.0 knew neither Visual Basic nor F#, so baselines have signatures that were made of the names which those
/// compilers generate. It also took a captured variable for unused if only an expression tree, or an <c>async</c>
/// lambda in a constructor, used it. Diagnosing the same path under the stored names gives those signatures again.
/// </summary>
internal static class StoredSignature
{
    /// <summary>Returns null for a path that has none of these.</summary>
    public static string? Of(Trail trail, HeapPath path, Func<Trail, Finding> diagnose)
    {
        var differs = TypesOn(trail, path).Any(IsTranslated) || trail.Steps.Exists(HadHiddenUses);
        if (!differs || trail.Heap.UnderStoredNames() is not { } heap)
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

    private static bool HadHiddenUses(Step step) => step is { Role: Role.Handler, Method.Code: { } lambda }
        && lambda.IsGenerated
        && (HasDottedMachine(lambda) || MethodBodies.QuotesMembers(lambda.StateMachineBody ?? lambda));

    private static bool HasDottedMachine(MethodCode lambda) => lambda.Name.Contains('.', StringComparison.Ordinal)
        && lambda.Type.Nested.Any(type => type.Name.Contains('-', StringComparison.Ordinal));

    private static bool IsTranslated(HeapType type) => type switch
    {
        { Code: null } => false,
        { Origin: Party.User } => type.Code.IsRenamed,
        _ => LanguageRuntimes.Assemblies.Contains(type.Code.Module.AssemblyName),
    };
}
