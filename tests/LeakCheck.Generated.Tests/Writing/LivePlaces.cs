namespace LeakCheck.Generated.Tests.Writing;

/// <summary>For how long a place keeps its holder.</summary>
internal enum Hold
{
    None,

    /// <summary>A variable that optimized code may drop: an array, or one that is not used after the check.</summary>
    UnlessOptimized,
    Always,
}

/// <summary>Writes a tie whose holder the test still has at the check.</summary>
internal static class LivePlaces
{
    private static readonly Func<Draft, Tie, Hold>[] BeyondTheBody =
        [Field, Field, Static, InCaller, InCaller, Fixture];

    private static readonly Func<Draft, Tie, Hold>[] InTheBody =
        [Local, Local, Local, AsObject, Captured, InTuple, InStruct, Leased, Deconstructed, AssignedInBlock];

    public static Hold Write(Draft draft, Tie tie) =>
        draft.Dice.Pick(draft.Setting.IsScenario ? BeyondTheBody : [.. BeyondTheBody, .. InTheBody])(draft, tie);

    /// <summary>In a scenario, these are places whose holder dies.</summary>
    public static void WriteInBody(Draft draft, Tie tie) => draft.Dice.Pick(InTheBody)(draft, tie);

    private static Hold Local(Draft draft, Tie tie) => Declare(draft, tie, name => $"var {name} = {tie.New};");

    private static Hold InTuple(Draft draft, Tie tie) =>
        Declare(draft, tie, name => $"var {name} = (Value: {tie.New}, Side.Left);", ".Value");

    private static Hold InStruct(Draft draft, Tie tie) =>
        Declare(draft, tie, name => $"var {name} = new Slot<{tie.Type}>({tie.New}, 2);", ".Value");

    private static Hold Leased(Draft draft, Tie tie) =>
        Declare(draft, tie, name => $"using var {name} = new Lease<{tie.Type}>({tie.New});", ".Value");

    private static Hold Deconstructed(Draft draft, Tie tie) =>
        Declare(draft, tie, name => $"var ({name}, _) = Tuple.Create({tie.New}, 3);");

    private static Hold AssignedInBlock(Draft draft, Tie tie) =>
        Declare(draft, tie, name => $"{tie.Type} {name};\n{{\nvar made = {tie.New};\n{name} = made;\n}}");

    private static Hold Captured(Draft draft, Tie tie) =>
        Declare(draft, tie, name => $"var {name} = {tie.New};\nWorkshop.Run(() => GC.KeepAlive({name}));");

    private static Hold AsObject(Draft draft, Tie tie)
    {
        var name = draft.Name("holder");
        draft.Body.Add([$"object {name} = {tie.New};", .. tie.On($"(({tie.Type}){name})")]);
        return Keep(draft, tie, draft.Body, name);
    }

    private static Hold Declare(Draft draft, Tie tie, Func<string, string> declaration, string member = "")
    {
        var name = draft.Name("holder");
        draft.Body.Add([declaration(name), .. tie.On(name + member)]);
        return Keep(draft, tie, draft.Body, name + member);
    }

    private static Hold Keep(Draft draft, Tie tie, Body body, string holder)
    {
        draft.Held.Add(holder);
        if (draft.Dice.OneIn(2))
            return Hold.UnlessOptimized;

        body.AddAfter($"GC.KeepAlive({holder});");
        return tie.Holder.IsArray ? Hold.UnlessOptimized : Hold.Always;
    }

    private static Hold InCaller(Draft draft, Tie tie)
    {
        if (!draft.Setting.IsNested || tie.Holder.IsMadeFromGadget)
            return Field(draft, tie);

        var name = draft.Name("holder");
        draft.Parameters.Add((tie.Type, name));
        draft.Test.Add($"var {name} = {tie.New};");
        draft.Body.Add(tie.On(name));

        // What a scenario captures stays alive.
        return draft.Setting.IsScenario ? Hold.Always : Keep(draft, tie, draft.Test, name);
    }

    private static Hold Field(Draft draft, Tie tie) => Member(draft, tie, "private");

    private static Hold Static(Draft draft, Tie tie) => Member(draft, tie, "private static");

    private static Hold Member(Draft draft, Tie tie, string modifiers)
    {
        var name = draft.Name("shared");
        draft.Members.Add($"{modifiers} {tie.Type} {name};");
        draft.Body.Add([$"{name} = {tie.New};", .. tie.On(name)]);
        return Hold.Always;
    }

    /// <summary>The fixture itself takes the holder's part, as a collaborator of the gadget.</summary>
    private static Hold Fixture(Draft draft, Tie tie)
    {
        if (draft.IsRegistry || tie.Holder.IsWeak)
            return Field(draft, tie);

        draft.IsRegistry = true;
        draft.Members.Add("private Gadget registered;");
        draft.Members.Add("public void Register(Gadget gadget) => registered = gadget;");
        draft.Body.Add($"{tie.Gadget}.Join(this);");
        if (tie.IsUndone)
            draft.Body.Add($"{tie.Gadget}.Leave(this);");
        return Hold.Always;
    }
}
