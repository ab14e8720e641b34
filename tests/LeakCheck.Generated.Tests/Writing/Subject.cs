namespace LeakCheck.Generated.Tests.Writing;

/// <summary>A gadget under check, in one of the places where a test's own reference does not count.</summary>
/// <param name="Value">An expression of type <c>Gadget</c>.</param>
/// <param name="Variable">What to set to null to let go of it, unless the language forbids that.</param>
internal sealed record Subject(string Value, string? Variable)
{
    private static readonly Func<Draft, Subject>[] Kinds =
    [
        Local, Local, Local, Local, Local, Local, Typed, Field, Out, Matched, Using, UsingBlock, InTuple, InStruct,
        Deconstructed, Iterated,
    ];

    private Subject(string variable)
        : this(variable, variable)
    {
    }

    public static Subject Declare(Draft draft) => draft.Dice.Pick(Kinds)(draft);

    private static string New(Draft draft)
    {
        if (draft.Body.IsAsync && draft.Dice.OneIn(4))
            return "await Workshop.MakeAsync()";
        if (!draft.Dice.OneIn(6))
            return draft.Dice.Pick("new Gadget()", "Workshop.Make()");

        draft.LeavesUnnamedValue = true;
        return "new Gadget(new Hub())";
    }

    private static string Write(Draft draft, Func<string, string> declaration)
    {
        var name = draft.Name("gadget");
        draft.Body.Add(declaration(name));
        return name;
    }

    private static Subject Local(Draft draft) => new(Write(draft, name => $"var {name} = {New(draft)};"));

    private static Subject Out(Draft draft) => new(Write(draft, name => $"Workshop.Make(out var {name});"));

    private static Subject Using(Draft draft) => new(Write(draft, name => $"using var {name} = {New(draft)};"), null);

    private static Subject Matched(Draft draft) =>
        new(Write(draft, name => $"if ({New(draft)} is not {{ }} {name}) throw new InvalidOperationException();"));

    private static Subject InTuple(Draft draft) =>
        new(Write(draft, name => $"var {name} = (Value: {New(draft)}, Number: 1);") + ".Value");

    private static Subject InStruct(Draft draft) =>
        new(Write(draft, name => $"var {name} = new Slot<Gadget>({New(draft)}, 1);") + ".Value");

    private static Subject Deconstructed(Draft draft)
    {
        draft.LeavesUnnamedValue = true;
        return new(Write(draft, name => $"var ({draft.Name("hub")}, {name}) = Workshop.Assemble();"));
    }

    private static Subject Typed(Draft draft)
    {
        var type = draft.Dice.Pick("object", "IGadget");
        var name = draft.Name("gadget");
        draft.Body.Add($"{type} {name} = {New(draft)};");
        return new($"((Gadget){name})", name);
    }

    private static Subject Field(Draft draft)
    {
        // The collector knows no exemption for a fixture.
        if (draft.Setting.IsScenario)
            return Local(draft);

        var name = draft.Name("current");
        draft.Members.Add(draft.Dice.Pick($"private Gadget {name};", $"private Gadget {name} {{ get; set; }}"));
        draft.Body.Add($"{name} = {New(draft)};");
        return new(name);
    }

    private static Subject UsingBlock(Draft draft)
    {
        var name = draft.Name("gadget");
        draft.Body.Enclose($"using (var {name} = {New(draft)})");
        return new(name, null);
    }

    private static Subject Iterated(Draft draft)
    {
        var name = draft.Name("gadget");
        var source = draft.Name("Gadgets");
        draft.Members.Add($"private static IEnumerable<Gadget> {source}() {{ yield return new Gadget(); }}");
        draft.Body.Enclose($"foreach (var {name} in {source}())");
        return new(name, null);
    }
}
