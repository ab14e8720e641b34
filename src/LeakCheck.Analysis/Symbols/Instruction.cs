using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace LeakCheck.Analysis.Symbols;

/// <summary>An IL instruction.</summary>
/// <param name="Offset">Where it starts in the method's body.</param>
/// <param name="Code">What it does.</param>
/// <param name="Operand">The member, type or signature that it names, if it names one.</param>
/// <param name="Targets">The offsets that it may branch to.</param>
internal sealed record Instruction(int Offset, OpCode Code, EntityHandle Operand, int[] Targets)
{
    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    /// <summary>The local that it loads, or takes the address of.</summary>
    public int? LoadedLocal { get; private init; }

    public int? StoredLocal { get; private init; }

    /// <summary>The argument that it loads, stores or takes the address of. The first is <c>this</c>, if any.</summary>
    public int? Argument { get; private init; }

    /// <summary>Whether it names a field or method, if only by its token, as for an expression tree.</summary>
    public bool NamesMember => Operand.Kind is HandleKind.FieldDefinition or HandleKind.MethodDefinition
        or HandleKind.MemberReference or HandleKind.MethodSpecification;

    public static List<Instruction> Read(MethodBodyBlock body)
    {
        var instructions = new List<Instruction>();
        for (var il = body.GetILReader(); il.RemainingBytes > 0;)
        {
            var (offset, first) = (il.Offset, il.ReadByte());
            var code = Codes[first == 0xFE ? (short)(0xFE00 | il.ReadByte()) : first];
            var variable = VariableOf(code, il);
            var (operand, jumps) = (default(EntityHandle), Array.Empty<int>());
            switch (code.OperandType)
            {
                case OperandType.InlineField or OperandType.InlineMethod:
                case OperandType.InlineType or OperandType.InlineSig or OperandType.InlineTok:
                    operand = MetadataTokens.EntityHandle(il.ReadInt32());
                    break;
                case OperandType.ShortInlineBrTarget:
                    jumps = [il.ReadSByte()];
                    break;
                case OperandType.InlineBrTarget or OperandType.InlineSwitch:
                    jumps = new int[code.OperandType == OperandType.InlineSwitch ? il.ReadInt32() : 1];
                    for (var i = 0; i < jumps.Length; i++)
                        jumps[i] = il.ReadInt32();
                    break;
                default:
                    il.Offset += SizeOf(code.OperandType);
                    break;
            }

            var next = il.Offset;
            var read = new Instruction(offset, code, operand, Array.ConvertAll(jumps, jump => next + jump));
            instructions.Add(code.Name switch
            {
                _ when variable is null => read,
                [_, _, 'a', ..] => read with { Argument = variable },
                ['s', ..] => read with { StoredLocal = variable },
                _ => read with { LoadedLocal = variable },
            });
        }

        return instructions;
    }

    private static int? VariableOf(OpCode code, BlobReader operand) => (code.OperandType, code.Name) switch
    {
        (OperandType.InlineVar, _) => operand.ReadUInt16(),
        (OperandType.ShortInlineVar, _) => operand.ReadByte(),
        (_, [_, _, 'l', 'o', 'c', '.', _] or [_, _, 'a', 'r', 'g', '.', _]) => code.Name[^1] - '0',
        _ => null,
    };

    private static int SizeOf(OperandType operand) => operand switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        _ => 4,
    };
}
