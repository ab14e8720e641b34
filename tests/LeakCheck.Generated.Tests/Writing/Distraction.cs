namespace LeakCheck.Generated.Tests.Writing;

/// <summary>Something else that tests do, and that must not change a verdict.</summary>
/// <param name="Code">Its statements. <c>GADGET</c> stands for a subject and <c>NAME</c> for a new name.</param>
internal sealed record Distraction(string Code)
{
    private static readonly Distraction[] All =
    [
        new("var NAME = Side.Right;"),
        new("var NAME = new Margin(4, GADGET.Pings);"),
        new("var NAME = (GADGET.Pings, \"pings\");"),
        new("int? NAME = GADGET?.Pings;"),
        new("var NAME = DateTime.UtcNow;"),
        new("var NAME = $\"{GADGET} has {GADGET.Pings}\";"),
        new("var NAME = new List<int> { GADGET.Pings };"),
        new("var NAME = new[] { GADGET.Pings };"),
        new("var NAME = GADGET;"),
        new("var NAME = new Hub();"),
        new("var NAME = new WeakReference(GADGET);"),
        new("using var NAME = new Scope();"),
        new("var NAME = 0;\nvoid CountNAME() => NAME++;\nCountNAME();"),
        new("void NAME() => GADGET.On();\nNAME();"),
        new("Action NAME = () => GADGET.On();\nNAME();"),
        new("Action NAME = GADGET.On;\nNAME();"),
        new("Workshop.Run(() => GADGET.On());"),
        new("var NAME = Enumerable.Range(0, 2).Select(n => n + GADGET.Pings);\n_ = NAME.Sum();"),
        new("var NAME = from n in Enumerable.Range(0, 2) let sum = n + GADGET.Pings select sum;"),
        new("Workshop.Visit(GADGET, GADGET);") { LeavesValue = true },
        new("_ = new[] { GADGET }.Count(each => each.Pings > 0);") { LeavesValue = true },
        new("foreach (var NAME in new List<Gadget> { GADGET }) NAME.On();") { LeavesValue = true },
        new("GC.KeepAlive(new Frame { Content = GADGET });") { LeavesValue = true },
        new("GC.KeepAlive(new { Gadget = GADGET });") { LeavesValue = true },
        new("for (var i = 0; i < 60_000; i++) GADGET.On();"),
        new("lock (GADGET) GADGET.On();"),
        new("try { GADGET.Break(); } catch (InvalidOperationException) { }"),
        new("await Task.Yield();"),
        new("await Task.Yield();"),
        new("await Task.Delay(1);"),
        new("await GADGET.SaveAsync();"),
        new("var NAME = await GADGET.CountAsync();"),
        new("var NAME = GADGET.SaveAsync();\nawait NAME;"),
        new("await Task.WhenAll(GADGET.SaveAsync(), GADGET.SaveAsync());"),
        new("await Task.Run(() => GADGET.On());"),
    ];

    private bool LeavesValue { get; init; }

    private bool Awaits => Code.Contains("await ", StringComparison.Ordinal);

    public static void WriteSome(Draft draft)
    {
        while (draft.Dice.OneIn(3))
        {
            Action<Draft> write = draft.Dice.OneIn(6) ? Structure : Statement;
            write(draft);
        }
    }

    private static void Statement(Draft draft)
    {
        var chosen = draft.Dice.Pick([.. All.Where(distraction => draft.Body.IsAsync || !distraction.Awaits)]);
        draft.LeavesUnnamedValue |= chosen.LeavesValue;
        draft.Body.Add(chosen.Code
            .Replace("NAME", draft.Name("other"), StringComparison.Ordinal)
            .Replace("GADGET", draft.Dice.Pick(draft.Subjects).Value, StringComparison.Ordinal));
    }

    private static void Structure(Draft draft)
    {
        var name = draft.Name("round");
        switch (draft.Dice.Below(5))
        {
            case 0:
                draft.Body.Enclose("using (new Scope())");
                break;
            case 1:
                draft.Body.Enclose("try", "finally { Workshop.Visit(); }");
                break;
            case 2:
                draft.Body.Enclose($"for (var {name} = 0; {name} < 1; {name}++)");
                break;
            case 3:
                draft.Body.Enclose("if (Environment.ProcessorCount > 0)");
                break;
            default:
                CountEvents(draft);
                break;
        }
    }

    /// <summary>The lambda never uses a subject, but it shares its closure with any lambda that does.</summary>
    private static void CountEvents(Draft draft)
    {
        // The collector knows no such exemption, and the oracle has to be able to let go of every subject.
        if (draft.Setting.IsScenario || draft.Subjects.Exists(subject => subject.Variable is null))
            return;

        var (hub, count) = (draft.Name("hub"), draft.Name("raised"));
        draft.Body.Add($"var {hub} = new Hub();", $"var {count} = 0;", $"{hub}.Ping += () => {count}++;");
        draft.Held.Add(hub);
    }
}
