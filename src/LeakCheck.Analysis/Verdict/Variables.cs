using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

internal enum SlotKind
{
    /// <summary>The code is optimized, or the runtime does not say where its variables are.</summary>
    Unknown,

    /// <summary>A parameter, a variable in scope, or a local of the compiler's that is still needed.</summary>
    Variable,
    Unnamed,
}

/// <summary>What a stack slot is to the method that it belongs to.</summary>
internal readonly record struct SlotUse(SlotKind Kind, string? Name = null);

/// <summary>
/// Unoptimized code keeps the value of every subexpression, such as the <c>Settings</c> in
/// <c>new Editor(new Settings())</c>, and of every variable whose block has ended, until its method returns. The test
/// has no name for those and does not hold them. This tells them from variables by where they lie in the frame.
/// </summary>
internal sealed class Variables(HeapSnapshot heap)
{
    private readonly Dictionary<(ulong Code, ulong Frame), Frame?> frames = [];

    public SlotUse UseOf(Root slot)
    {
        if (FrameOf(slot) is not { } frame || slot.Place.Address == 0)
            return new SlotUse(SlotKind.Unknown);

        // Only a struct's start is known, so it is taken to reach as far as the next variable.
        var home = frame.Homes.FindLast(home => home.Address <= slot.Place.Address);
        if (home is not null && (home.Address == slot.Place.Address || home.Variable.MayBeStruct))
        {
            var counts = IsLive(home.Variable, slot) || LoansBelow(slot, home).Any();
            return counts ? new SlotUse(SlotKind.Variable, home.Variable.Name) : new SlotUse(SlotKind.Unnamed);
        }

        foreach (var loan in LoansBelow(slot, home))
        {
            if (AsArgument(slot, loan) is { } argument)
                return argument;
        }

        var mayBeVariable = Temporaries.MayBeOneOf(heap, slot.Node, frame.Values.OnEvaluationStack);
        return new SlotUse(mayBeVariable ? SlotKind.Unknown : SlotKind.Unnamed);
    }

    /// <summary>The pointers of called methods to what a slot may be part of, going no lower than a variable.</summary>
    private static IEnumerable<StackLoan> LoansBelow(Root slot, Home? nearest)
    {
        var lowest = nearest?.Address ?? slot.Place.Frame;
        return (slot.Thread?.Loans ?? []).Where(loan =>
            loan.Frame < slot.Place.Frame && lowest <= loan.Target && loan.Target <= slot.Place.Address);
    }

    private bool IsLive(Variable variable, Root slot) =>
        variable.End == int.MaxValue || variable.End > heap.Runtime.StatementAt(slot.Code);

    /// <summary>
    /// Windows and Arm64 pass a large struct as a pointer to a copy in the caller's frame. The copy has no name there,
    /// but it is a parameter of the method that was called. Where its end is in doubt, the slot counts.
    /// </summary>
    private SlotUse? AsArgument(Root slot, StackLoan loan)
    {
        var callee = slot with { Code = loan.Code, Place = new StackPlace(0, loan.Frame, IsInterior: true) };
        if (FrameOf(callee) is not { } frame)
            return heap.Runtime.MethodAt(loan.Code)?.Owner.Origin == Party.User ? new SlotUse(SlotKind.Variable) : null;
        if (frame.Homes.Find(home => home.Address == loan.Target) is not { } parameter)
            return null;

        var size = heap.Runtime.StructSize(callee, loan.Target) ?? int.MaxValue;
        var isInside = slot.Place.Address - loan.Target < (ulong)size;
        return isInside ? new SlotUse(SlotKind.Variable, parameter.Variable.Name) : null;
    }

    private Frame? FrameOf(Root slot)
    {
        var key = (slot.Code, slot.Place.Frame);
        if (!frames.TryGetValue(key, out var frame))
            frames[key] = frame = ReadFrame(slot);
        return frame;
    }

    private Frame? ReadFrame(Root slot)
    {
        if (heap.Runtime.MethodAt(slot.Code)?.Code is not { } method)
            return null;
        if (!method.Module.IsUnoptimized && !heap.Runtime.IsUnoptimized(slot.Code))
            return null;

        var values = method.Module.ValuesOf(method);
        var addresses = values.IsKnown ? heap.Runtime.VariableAddresses(slot) : null;
        if (addresses?.Count != values.Variables.Count)
            return null;

        var homes = addresses.Zip(values.Variables, (address, variable) => new Home(address, variable)).ToList();
        if (homes.Exists(home => home.Address == 0 && home.Variable.Types.Length > 0))
            return null;

        return new Frame(values, [.. homes.Where(home => home.Address != 0).OrderBy(home => home.Address)]);
    }

    private sealed record Home(ulong Address, Variable Variable);

    private sealed record Frame(FrameValues Values, List<Home> Homes);
}
