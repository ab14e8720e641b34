using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Any library code that has no file of its own.</summary>
internal sealed class Internals() : Library("library", "internals")
{
    public override bool IsNeutral => true;

    /// <summary>
    /// A member is named only if its user can see it, as with <c>StrongBox.Value</c> or an auto-property.
    /// </summary>
    public static Step Inside(Passage passage)
    {
        var heap = passage.Heap;
        if (passage.Edges is [var only] && heap.FieldsOf(only) is [{ SourceName: [>= 'A' and <= 'Z', ..] }, ..])
            return Members.StepFor(heap, only);

        return passage.AsStep($"inside the {TypeLabels.Of(heap, passage.First) ?? passage.First.Name.Owner}");
    }

    public override Step Describe(Passage passage) => Inside(passage);
}
