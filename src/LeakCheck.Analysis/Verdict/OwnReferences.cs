using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Recognizes the references that are the test's own although a global root leads to their source.</summary>
internal sealed class OwnReferences(Inquiry inquiry)
{
    private readonly HeapSnapshot heap = inquiry.Heap;

    /// <summary>Returns null unless the reference is from the fixture to a subject or a handed collection.</summary>
    public Exemption? InFixture(Edge edge)
    {
        var isHanded = inquiry.Handed.Given.Contains(edge.To);
        var isField = edge.Slot > 0 && (isHanded || inquiry.Subjects.Contains(edge.To));
        if (!isField || !inquiry.Scope.Fixtures.Contains(edge.From))
            return null;
        if (inquiry.Sources?.Any(source => source.Node == edge.From) == true)
            return null;

        return isHanded || !StandsInForCollaborator(edge) ? Exemption.FixtureField : null;
    }

    /// <summary>
    /// A runner keeps each test case's arguments for the whole run. For a reference out of one of its objects, returns
    /// how to take its target, or null if it does not lead to arguments.
    /// </summary>
    public Within? InRunner(Edge edge)
    {
        var (source, target) = (heap.TypeOf(edge.From), heap.TypeOf(edge.To));
        if (TestFrameworks.IsDisposalList(source.Name) && target.Shape == Shape.Collection)
            return Within.Runner;
        if (inquiry.Subjects.Contains(edge.To))
            return TestFrameworks.IsArgumentRow(source.Name) ? Within.Arguments : null;

        var isArray = target is { ElementSize: 8, Slots.Length: > 0 };
        return isArray && heap.Graph.StoredEdgesOf(edge.To).Any(IsArgument) ? Within.Arguments : null;
    }

    /// <summary>
    /// Whether a reference is one that a finished method drops as soon as the test on top of it unwinds.
    /// </summary>
    public bool IsSpent(Edge edge) => inquiry.Scope.Spent.Contains(edge.From)
        && heap.FieldsOf(edge) is [{ Name: StateMachine.BoxField or RuntimeNames.BoxContext }, ..];

    /// <summary>A field that the test passes to the assertion is its own variable, whoever set it.</summary>
    private bool StandsInForCollaborator(Edge edge) => heap.FieldsOf(edge) is [var field, ..]
        && !inquiry.SubjectNames.Any(name => name.Split('.')[^1] == field.SourceName)
        && inquiry.Scope.Fixtures.IsSetByOthers(heap.TypeOf(edge.From), field);

    private bool IsArgument(Edge element)
    {
        var isRow = ObjectExemptions.IsBoxedTuple(heap.TypeOf(element.To));
        var values = isRow ? heap.Graph.StoredEdgesOf(element.To).Append(element) : [element];
        return values.Any(value => inquiry.Subjects.Contains(value.To));
    }
}
