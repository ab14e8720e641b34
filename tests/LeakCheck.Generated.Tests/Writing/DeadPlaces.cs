namespace LeakCheck.Generated.Tests.Writing;

/// <summary>Writes a tie whose holder the test no longer has at the check, so that the tie is no leak.</summary>
internal static class DeadPlaces
{
    private static readonly Action<Draft, Tie>[] All =
    [
        Unnamed, Unnamed, Block, Loop, UsingBlock, CapturedInBlock, SetToNull, ClearedField, PartOfSubject, Helper,
        Lambda, LocalFunction,
    ];

    public static void Write(Draft draft, Tie tie)
    {
        if (draft.Setting.IsScenario && draft.Dice.OneIn(2))
            LivePlaces.WriteInBody(draft, tie);
        else
            draft.Dice.Pick(All)(draft, tie);
    }

    private static void Unnamed(Draft draft, Tie tie) => InFrame(
        draft, tie, tie.Holder.IsMadeFromGadget ? [$"GC.KeepAlive({tie.New});"] : tie.On($"({tie.New})"));

    private static void Block(Draft draft, Tie tie) => InFrame(draft, tie, Scoped(draft, tie));

    private static void Loop(Draft draft, Tie tie) =>
        InFrame(draft, tie, ["for (var i = 0; i < 2; i++)", .. Scoped(draft, tie)]);

    private static void UsingBlock(Draft draft, Tie tie)
    {
        var name = draft.Name("lease");
        var type = $"Lease<{tie.Type}>";
        InFrame(draft, tie, [$"using (var {name} = new {type}({tie.New}))", "{", .. tie.On($"{name}.Value"), "}"]);
    }

    private static void CapturedInBlock(Draft draft, Tie tie)
    {
        var name = draft.Name("holder");
        var capture = $"Workshop.Run(() => GC.KeepAlive({name}));";
        InFrame(draft, tie, ["{", $"var {name} = {tie.New};", .. tie.On(name), capture, "}"]);
    }

    private static void SetToNull(Draft draft, Tie tie)
    {
        var name = draft.Name("holder");
        InFrame(draft, tie, [$"var {name} = {tie.New};", .. tie.On(name), $"{name} = null;"]);
    }

    private static void ClearedField(Draft draft, Tie tie)
    {
        var name = draft.Name("shared");
        draft.Members.Add($"private {tie.Type} {name};");
        InFrame(draft, tie, [$"{name} = {tie.New};", .. tie.On(name), $"{name} = null;"]);
    }

    private static void PartOfSubject(Draft draft, Tie tie)
    {
        var name = draft.Name("holder");
        var adopt = $"{tie.Gadget}.Parts.Add({name});";
        InFrame(draft, tie, ["{", $"var {name} = {tie.New};", adopt, .. tie.On(name), "}"]);
    }

    private static void Helper(Draft draft, Tie tie)
    {
        var name = draft.Name("Use");
        draft.Members.Add($"private static void {name}(Gadget used)");
        draft.Members.AddRange(Scoped(draft, tie with { Gadget = "used" }));
        draft.Body.Add($"{name}({tie.Gadget});");
    }

    private static void Lambda(Draft draft, Tie tie) =>
        draft.Body.Add($"Workshop.Run(() =>\n{string.Join('\n', Scoped(draft, tie))});");

    private static void LocalFunction(Draft draft, Tie tie)
    {
        var name = draft.Name("Use");
        draft.Body.Add([$"void {name}()", .. Scoped(draft, tie), $"{name}();"]);
    }

    private static string[] Scoped(Draft draft, Tie tie)
    {
        var name = draft.Name("holder");
        return ["{", $"var {name} = {tie.New};", .. tie.On(name), "}"];
    }

    private static void InFrame(Draft draft, Tie tie, IEnumerable<string> lines)
    {
        draft.Body.Add(lines);
        draft.LeavesUnnamedValue |= !tie.Holder.IsWeak;
    }
}
