using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>Words a reference in a field, property or event that its reader can see.</summary>
internal static class Members
{
    public static string KindOf(HeapField field) => field.Name switch
    {
        _ when field.Name.EndsWith(">k__BackingField", StringComparison.Ordinal) => "property",
        [.., '>', 'P'] => "parameter",
        _ => "field",
    };

    /// <summary>What lies inside a library's struct, such as a token or an ImmutableArray, is not.</summary>
    public static bool IsWorthNaming(HeapField field) =>
        field.Owner.Origin == Party.User || field.Owner.Name.Simple == nameof(ValueTuple);

    public static Step StepFor(HeapSnapshot heap, Edge edge)
    {
        var fields = heap.FieldsOf(edge).Where((field, depth) => depth == 0 || IsWorthNaming(field)).ToList();
        return fields switch
        {
            [] => new Step(Role.Member, "a field", edge.To)
            {
                Identity = "field",
                Edges = [edge],
                Reference = $"a field of {heap.TypeOf(edge.From)}",
            },
            [{ Event: { } name } field] => Event(heap, edge, field, name),
            _ => Field(edge, fields),
        };
    }

    private static Step Field(Edge edge, List<HeapField> fields)
    {
        var (name, owner) = (string.Join('.', fields.Select(field => field.SourceName)), fields[0].Owner.Name);
        return new Step(Role.Member, $"{KindOf(fields[0])} {name}", edge.To)
        {
            Identity = $"{owner.Definition}.{name}",
            Edges = [edge],
            Reference = $"{owner.Display}.{name}",
            Field = fields[0],
        };
    }

    private static Step Event(HeapSnapshot heap, Edge edge, HeapField field, string name)
    {
        // An inherited event, such as PropertyChanged, says little without the class that raises it.
        var raiser = heap.TypeOf(edge.From).Lineage().FirstOrDefault(type => type.Origin == Party.User);
        var owner = (raiser ?? field.Owner).Name;
        return new Step(Role.Event, $"event {name}", edge.To)
        {
            Identity = $"{owner.Definition}.{name}",
            Edges = [edge],
            Reference = $"{owner.Display}.{name}",
            Field = field,
            HidesType = true,
        };
    }
}
