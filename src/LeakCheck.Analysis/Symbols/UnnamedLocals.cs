using System.Reflection.Emit;

namespace LeakCheck.Analysis.Symbols;

/// <summary>How long a method needs the locals that the compiler made. No scope in the symbols says that.</summary>
internal sealed class UnnamedLocals(ModuleCode module, List<Instruction> instructions, IReadOnlyList<string[]> types)
{
    /// <summary>A loop comes back to the last use, so the local lives to the end of that loop.</summary>
    public int LastUseOf(int local)
    {
        // Once its address is kept, as that of a state machine is in F#, the local is used through that.
        if (instructions.Zip(instructions.Skip(1)).Any(pair => KeepsAddress(local, pair.First, pair.Second)))
            return instructions[^1].Offset;

        var lastUse = instructions.FindLast(instruction => instruction.LoadedLocal == local)?.Offset ?? 0;
        var loopEnd = instructions.FindLast(jump => jump.Offset > lastUse && jump.Targets.Any(IsReadAfter));
        return loopEnd?.Offset ?? lastUse;

        // Each round may store a new value before it reads the local, and the old one is then of no more use.
        bool IsReadAfter(int target) => target <= lastUse && FirstUseFrom(target)?.StoredLocal is null;

        Instruction? FirstUseFrom(int offset) =>
            instructions.Find(step => step.Offset >= offset && (step.LoadedLocal ?? step.StoredLocal) == local);
    }

    /// <summary>The variables whose items lie in a local, as those of <c>Span&lt;T&gt; items = [a, b]</c> do.</summary>
    public IEnumerable<int> SpansOver(int local) => Enumerable.Range(0, instructions.Count)
        .Where(index => TakesAddress(local, instructions[index]))
        .Select(SpanMadeAt)
        .OfType<int>()
        .Where(span => types[span] is [DeclaredTypes.AnyLibraryObject, ..]);

    private static bool TakesAddress(int local, Instruction load) =>
        load.LoadedLocal == local && load.Code.Name is "ldloca" or "ldloca.s";

    private static bool KeepsAddress(int local, Instruction load, Instruction next) =>
        TakesAddress(local, load) && next.StoredLocal is not null;

    /// <summary>The address goes to a constructor, or with a length to a helper of the compiler's.</summary>
    private int? SpanMadeAt(int load)
    {
        var next = instructions.Skip(load + 1).SkipWhile(step => step.Code.Name is ['l', 'd', 'c', ..]).Take(2);
        if (next.ToList() is not [{ NamesMember: true, Code.FlowControl: FlowControl.Call } call, var store])
            return null;

        var name = module.Names.OfMember(call.Operand);
        if (call.Code == OpCodes.Newobj || name.EndsWith("Span", StringComparison.Ordinal))
            return store.StoredLocal;

        return name == ".ctor" && load > 0 ? instructions[load - 1].LoadedLocal : null;
    }
}
