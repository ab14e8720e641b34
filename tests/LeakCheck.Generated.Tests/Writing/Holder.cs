namespace LeakCheck.Generated.Tests.Writing;

/// <summary>
/// A kind of object that can refer to a gadget. In its code, <c>HOLDER</c> and <c>GADGET</c> stand for the two.
/// </summary>
/// <param name="Type">Its type.</param>
/// <param name="Attach">Makes it refer to the gadget, unless it does from the start.</param>
/// <param name="Detach">Makes it let go, if it can.</param>
internal sealed record Holder(string Type, string? Attach, string? Detach)
{
    public static IReadOnlyList<Holder> All { get; } =
    [
        .. Enumerable.Repeat(new Holder("Hub", "HOLDER.Ping += GADGET.On;", "HOLDER.Ping -= GADGET.On;"), 3),
        new("Hub", "GADGET.Listen(HOLDER);", "GADGET.Leave(HOLDER);"),
        new("Hub", "{ var heard = GADGET; HOLDER.Ping += () => heard.On(); }", "HOLDER.Clear();"),
        new("WeakHub", "HOLDER.Add(GADGET);", null) { IsWeak = true },
        new("Catalog", "HOLDER.Add(GADGET);", "HOLDER.Remove(GADGET);"),
        new("Frame", "HOLDER.Content = GADGET;", "HOLDER.Content = null;"),
        new("Gadget", "HOLDER.Partner = GADGET;", "HOLDER.Partner = null;"),
        new("Key", "Workshop.Notes.Add(HOLDER, GADGET);", "Workshop.Notes.Remove(HOLDER);"),
        new("List<Gadget>", "HOLDER.Add(GADGET);", "HOLDER.Clear();"),
        new("Dictionary<int, Gadget>", "HOLDER[1] = GADGET;", "HOLDER.Remove(1);"),
        new("Gadget[]", "HOLDER[0] = GADGET;", "HOLDER[0] = null;") { New = "new Gadget[1]" },
        new("TaskCompletionSource", "_ = GADGET.WaitAsync(HOLDER.Task);", "HOLDER.SetResult();"),
        new("CancellationTokenSource", "HOLDER.Token.Register(GADGET.On);", "HOLDER.Cancel();") { LeavesValue = true },
        new("Predicate<Gadget>", "HOLDER(GADGET);", "HOLDER(null);") { New = "Workshop.DiffersFromLast()" },
        new("Func<int>", null, null) { New = "Workshop.Counter(GADGET)" },
        new("IEnumerator<int>", null, null) { New = "Workshop.Readings(GADGET)" },
        new("IEnumerable<long>", null, null) { New = "Workshop.Multiples(GADGET)" },
    ];

    public string New { get; private init; } = $"new {Type}()";

    public bool IsWeak { get; private init; }

    /// <summary>
    /// Whether attaching has a result, which the test discards, that leads to the gadget even when undone.
    /// </summary>
    public bool LeavesValue { get; private init; }

    public bool IsArray => Type.EndsWith(']');

    public bool CanLetGo => IsWeak || Detach is not null;

    public bool IsMadeFromGadget => Attach is null;
}
