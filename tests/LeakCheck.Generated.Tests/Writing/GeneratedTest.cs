namespace LeakCheck.Generated.Tests.Writing;

/// <summary>A test class with one test, and what was planted in it.</summary>
/// <param name="Seed">The number that it was made from.</param>
/// <param name="Source">The class.</param>
/// <param name="OracleSource">The same class, with the collector in place of LeakCheck.</param>
/// <param name="Leak">How firmly the one tie that leaks is held, if there is one.</param>
/// <param name="LeavesUnnamedValue">Whether an unnamed value in the frame of its check leads to a subject.</param>
internal sealed record GeneratedTest(int Seed, string Source, string OracleSource, Hold Leak, bool LeavesUnnamedValue)
{
    public static GeneratedTest From(int seed)
    {
        var dice = new Dice(seed);
        var test = Write(seed, dice);

        // Most tests leave an unnamed value, and optimized code is promised a pass only without one.
        var mustLeaveNone = dice.OneIn(4);
        while (mustLeaveNone && test.LeavesUnnamedValue)
            test = Write(seed, dice);
        return test;
    }

    private static GeneratedTest Write(int seed, Dice dice)
    {
        var draft = new Draft(dice, dice.Pick(Setting.All));
        for (var count = dice.Pick(1, 1, 1, 2, 3); count > 0; count--)
        {
            draft.Subjects.Add(Subject.Declare(draft));
            Distraction.WriteSome(draft);
        }

        var leak = WriteTies(draft);
        WriteEnding(draft);
        var check = Check.ByLeakCheck(draft);
        string[] oracle = draft.Setting.IsScenario ? [check] : Check.ByOracle(draft);
        return new GeneratedTest(
            seed,
            TestClass.Write(seed, draft, [check], "LeakAssert", mustPass: leak == Hold.None),
            TestClass.Write(seed, draft, oracle, "Oracle", mustPass: leak == Hold.None),
            leak,
            draft.LeavesUnnamedValue && !draft.Setting.IsScenario);
    }

    /// <summary>At most one tie leaks, so that no leak can stand in for another that was missed.</summary>
    private static Hold WriteTies(Draft draft)
    {
        var leak = Hold.None;
        var count = 1 + draft.Dice.Below(3);
        var leaking = draft.Dice.Below(2 * count);
        for (var index = 0; index < count; index++)
        {
            if (index == leaking)
                leak = LivePlaces.Write(draft, PickTie(draft, holder => !holder.IsWeak, isUndone: false));
            else if (draft.Dice.OneIn(2))
                LivePlaces.Write(draft, PickTie(draft, holder => holder.CanLetGo, isUndone: true));
            else
                DeadPlaces.Write(draft, PickTie(draft, _ => true, isUndone: false));
            Distraction.WriteSome(draft);
        }

        return leak;
    }

    private static Tie PickTie(Draft draft, Func<Holder, bool> fits, bool isUndone)
    {
        var holder = draft.Dice.Pick([.. Holder.All.Where(fits)]);
        draft.LeavesUnnamedValue |= holder.LeavesValue;
        return new Tie(holder, draft.Dice.Pick(draft.Subjects).Value, isUndone);
    }

    private static void WriteEnding(Draft draft)
    {
        if (draft.Subjects is [var first, .., var last] && draft.Dice.OneIn(2))
            draft.Body.Add($"{first.Value}.Partner = {last.Value};");
        if (draft.Dice.OneIn(4))
            draft.Body.AddAfter($"{draft.Dice.Pick(draft.Subjects).Value}.On();");
        if (draft.Body.IsAsync && draft.Dice.OneIn(3))
            draft.Body.AddAfter("await Task.Yield();");
    }
}
