using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary><c>ArrayPool</c>, which keeps a returned array with all that is in it.</summary>
internal sealed class ArrayPools() : Library("array pool", "array returned to an ArrayPool"), IAdvises
{
    public Finding? Advise(Trail trail)
    {
        // To keep the array itself is what a pool is for.
        if (trail.Heap.TypeOf(trail.Steps[trail.Last].Node).IsArray || Hop.Culprit(trail, IsStore) is not { } hop)
            return null;

        var finding = hop.Blame(
            LeakKind.StaticCollection,
            Id,
            "is in an array that was returned to an ArrayPool without being cleared",
            "pass clearArray: true to Return.");
        return finding with { Blamed = StepName, Calls = ["Return"], CutText = StepName };
    }

    private static bool IsStore(Hop hop) =>
        hop.Is("System.Buffers.SharedArrayPool", "t_tlsBuckets", "_buckets", "_allTlsBuckets")
        || hop.Is("System.Buffers.SharedArrayPoolThreadLocalArray", "Array")
        || hop.Is("System.Buffers.ConfigurableArrayPool", "_buckets");
}
