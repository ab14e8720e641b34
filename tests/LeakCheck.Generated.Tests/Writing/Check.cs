namespace LeakCheck.Generated.Tests.Writing;

/// <summary>Writes the statements that hand the subjects over.</summary>
internal static class Check
{
    public static string ByLeakCheck(Draft draft)
    {
        var subjects = Values(draft);
        var named = string.Join(", ", draft.Subjects.Select((subject, index) => $"Part{index} = {subject.Value}"));
        var isSingle = draft.Subjects.Count == 1;
        var one = isSingle ? subjects : draft.Dice.Pick($"new {{ {named} }}", $"Tuple.Create({subjects})");
        if (draft.Setting.IsScenario)
            return $"return {one};";
        if (draft.Dice.OneIn(isSingle ? 10 : 2))
            return AllCollected(draft, subjects);

        return draft.Body.IsAsync && !draft.Dice.OneIn(3)
            ? $"await LeakAssert.CollectedAsync({one}, WAIT);"
            : $"LeakAssert.Collected({one}, WAIT);";
    }

    /// <summary>
    /// The manual's question, put to the collector: the test lets go of its subjects and keeps all else.
    /// </summary>
    public static string[] ByOracle(Draft draft) =>
    [
        $"Oracle.Watch([{Values(draft)}], WAIT);",
        $"Oracle.Keep([{string.Join(", ", draft.Held)}]);",
        .. draft.Subjects.Select(subject => subject.Variable).OfType<string>().Select(name => $"{name} = null;"),
        "return;",
    ];

    private static string Values(Draft draft) => string.Join(", ", draft.Subjects.Select(subject => subject.Value));

    private static string AllCollected(Draft draft, string subjects)
    {
        if (draft.Dice.OneIn(2))
            return $"LeakAssert.AllCollected({draft.Dice.Pick($"[{subjects}]", $"new[] {{ {subjects} }}")}, WAIT);";

        var type = draft.Dice.Pick("List<Gadget>", "Gadget[]", "HashSet<Gadget>");
        var name = draft.Name("all");
        return $"{type} {name} = [{subjects}];\nLeakAssert.AllCollected({name}, WAIT);";
    }
}
