using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Recognizes the test's fixture. A test framework hook names it. Without a hook it goes by type, since optimized code
/// need not keep <c>this</c>.
/// </summary>
internal sealed class Fixtures(HeapSnapshot heap, TestCode code, Node named)
{
    private readonly Dictionary<HeapType, bool> fixtureTypes = [];
    private readonly Dictionary<HeapType, HashSet<string>> collaboratorFields = [];

    public bool Contains(Node node)
    {
        if (named.Exists)
            return node == named;

        var type = heap.TypeOf(node);
        if (!fixtureTypes.TryGetValue(type, out var isFixture))
            fixtureTypes[type] = isFixture = IsFixture(type);
        return isFixture;
    }

    /// <summary>
    /// Whether a field is one in which the fixture keeps what other code hands to it, as when it implements an
    /// interface for the code under test. It then stands in for a collaborator, and the field is no variable of the
    /// test's.
    /// </summary>
    public bool IsSetByOthers(HeapType fixture, HeapField field)
    {
        if (!collaboratorFields.TryGetValue(fixture, out var fields))
            collaboratorFields[fixture] = fields = FieldsSetByOthers(fixture);
        return fields.Contains(field.Name);
    }

    private static HashSet<string> FieldsSetByOthers(HeapType fixture)
    {
        var levels = fixture.Lineage().Where(level => level.Origin == Party.User);
        var classes = levels.Select(level => level.Code).OfType<TypeMetadata>().ToList();
        var methods = classes.SelectMany(type => type.Methods).ToLookup(method => method.Name);
        var reached = methods.SelectMany(overloads => overloads).Where(IsCalledByOthers).ToHashSet();

        var fields = new HashSet<string>();
        var pending = new Queue<MethodCode>(reached);
        while (pending.TryDequeue(out var method))
        {
            var uses = MemberUses.Of(method);
            fields.UnionWith(uses.Stored);
            var callees = uses.Called.SelectMany(name => methods[name]).Where(callee => !callee.IsConstructor);
            foreach (var callee in callees.Except(reached).ToList())
            {
                reached.Add(callee);
                pending.Enqueue(callee);
            }
        }

        return fields;

        bool IsCalledByOthers(MethodCode method)
        {
            if (!method.TakesObjects || method.IsConstructor || method.IsGenerated || TestFrameworks.IsTest(method))
                return false;

            return method.ImplementsInterface || !classes.Exists(type => type.Uses.Called.Contains(method.Name));
        }
    }

    private bool IsFixture(HeapType type) => type is { Origin: Party.User, Shape: Shape.Plain }
        && type.Lineage().Any(level => level.Code is { } definition && code.Classes.Contains(definition));
}
