using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>LINQ, whose iterators are shown as any library's insides, but under a name that their user knows.</summary>
internal sealed class Queries() : Library("linq", "query"), INamesTypes
{
    public string? NameOf(KnownHeap heap, HeapType type) =>
        type.Name.Namespace == "System.Linq" && type.Name.Simple.Contains("Iterator", StringComparison.Ordinal)
            ? "LINQ query"
            : null;
}
