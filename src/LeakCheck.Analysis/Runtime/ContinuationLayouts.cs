using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Says which variable lies where in the continuation of a runtime-async method. The JIT records that for debuggers, in
/// the format of the runtime's DebugInfo contract, but the DAC does not pass it on.
/// </summary>
internal sealed class ContinuationLayouts(DacServices dac)
{
    /// <summary>A header with the size of every part starts with this. A shorter one has no part for awaits.</summary>
    private const int FullHeader = 0;
    private const int PartsBeforeAwaits = 5;

    /// <summary>Added to each variable's number, since the runtime's own variables have negative ones.</summary>
    private const int VariableBias = 6;
    private const int MostEntries = 1 << 16;

    /// <summary>The variables that are saved at an <c>await</c>, or none if there is no record of them.</summary>
    public List<SavedVariable> At(ulong code)
    {
        var start = dac.Types.GetILMap(code, default).Select(range => range.StartAddress).DefaultIfEmpty().Min();
        if (AwaitsOf(start, dac.Methods.GetMethodHandleByInstructionPointer(code)) is not { } numbers)
            return [];

        var (awaits, total) = (numbers.Next(), numbers.Next());
        var (offset, first, count) = (0, 0, -1);
        for (var i = 0; i < Math.Min(awaits, MostEntries); i++)
        {
            offset += numbers.NextSigned();
            var saved = numbers.Next();
            if (count < 0 && start + (ulong)offset == code)
                count = saved;
            else if (count < 0)
                first += saved;
        }

        var variables = new List<SavedVariable>();
        for (var i = 0; i < Math.Min(total, MostEntries); i++)
            variables.Add(new SavedVariable(numbers.Next() - VariableBias, numbers.Next()));
        return [.. variables.Skip(first).Take(count).OrderBy(variable => variable.Offset)];
    }

    /// <summary>Code from the JIT follows a pointer to its header. Precompiled code does not.</summary>
    private Nibbles? AwaitsOf(ulong start, ulong method)
    {
        var header = dac.Reader.ReadPointer(start - 8);
        if (dac.Descriptor.Offset("RealCodeHeader", "MethodDesc") is not { } methodAt
            || dac.Descriptor.Offset("RealCodeHeader", "DebugInfo") is not { } recordAt
            || dac.Reader.ReadPointer(header + methodAt) != method)
        {
            return null;
        }

        var sizes = new Nibbles(dac, dac.Reader.ReadPointer(header + recordAt));
        var (kind, before) = (sizes.Next(), Enumerable.Range(0, PartsBeforeAwaits).Sum(_ => (long)sizes.Next()));
        var size = sizes.Next();
        return kind == FullHeader && size > 0 ? new Nibbles(dac, sizes.End + (ulong)before) : null;
    }

    /// <summary>Reads numbers that have three bits in each half of a byte. The fourth says that more follow.</summary>
    private sealed class Nibbles(DacServices dac, ulong start)
    {
        private ulong position;

        public ulong End => start + ((position + 1) / 2);

        public int Next()
        {
            int value = 0, nibble;
            do
            {
                nibble = dac.Reader.Read<byte>(start + (position / 2)) >> (int)(position % 2 * 4);
                value = (value << 3) | (nibble & 7);
                position++;
            }
            while ((nibble & 8) != 0);

            return value;
        }

        /// <summary>The lowest bit is the sign.</summary>
        public int NextSigned()
        {
            var value = Next();
            return value % 2 == 0 ? value / 2 : -(value / 2);
        }
    }
}
