using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

internal sealed record SourceLine(string File, int Line);

/// <summary>What metadata and debug symbols say about a method definition.</summary>
internal sealed record MethodCode(ModuleCode Module, MethodDefinitionHandle Handle)
{
    private static readonly Guid AsyncSteps = new("54FD2AC5-E925-401A-9C2A-F94F171072F8");

    public MethodDefinition Definition => Module.Metadata.GetMethodDefinition(Handle);

    public string Name => Module.Metadata.GetString(Definition.Name);

    public TypeMetadata Type => Module.Type(Definition.GetDeclaringType());

    public bool IsGeneric => Definition.GetGenericParameters().Count > 0;

    /// <summary>The names of its attributes' types.</summary>
    public IEnumerable<string> Attributes => Definition.GetCustomAttributes().Select(Module.Metadata.GetCustomAttribute).Select(Module.AttributeName);

    /// <summary>The name of its <c>params</c> array, if it takes one. A local function's is not marked, so any last array counts there.</summary>
    public string? ParamsName => Definition.GetParameters().Select(Module.Metadata.GetParameter).ToList() is [.., var last]
        && (last.GetCustomAttributes().Select(Module.Metadata.GetCustomAttribute).Any(attribute => Module.AttributeName(attribute) == nameof(ParamArrayAttribute))
            || (Name.Contains(">g__", StringComparison.Ordinal) && Definition.DecodeSignature(DeclaredTypes.Instance, 0).ParameterTypes is [.., [DeclaredTypes.AnyArray]]))
        ? Module.Metadata.GetString(last.Name)
        : null;

    /// <summary>Where the method's first statement is, or null without symbols.</summary>
    public SourceLine? Start => LineAt(0) ?? StateMachineBody?.LineAt(0);

    /// <summary>For an <c>async</c> method or iterator, the method that the compiler moved its statements to.</summary>
    private MethodCode? StateMachineBody => Type.Nested
        .Where(type => type.Name.StartsWith($"<{Name}>d", StringComparison.Ordinal))
        .SelectMany(type => type.Methods)
        .FirstOrDefault(method => Module.Symbols?.GetMethodDebugInformation(method.Handle).GetStateMachineKickoffMethod() == Handle);

    /// <summary>For the body of an <c>async</c> method, the line of the <c>await</c> that a state number stands for.</summary>
    public SourceLine? AwaitLine(int state)
    {
        if (Module.Symbols is not { } symbols || state < 0)
            return null;

        foreach (var entry in symbols.GetCustomDebugInformation(Handle).Select(symbols.GetCustomDebugInformation).Where(entry => symbols.GetGuid(entry.Kind) == AsyncSteps))
        {
            // The offset of the catch handler, then for each await: where it yields, and where and in which method it resumes.
            var steps = symbols.GetBlobReader(entry.Value);
            steps.ReadUInt32();
            for (var i = 0; steps.RemainingBytes > 0; i++)
            {
                var yield = steps.ReadInt32();
                steps.ReadInt32();
                steps.ReadCompressedInteger();
                if (i == state)
                    return LineAt(yield);
            }
        }

        return null;
    }

    /// <summary>The statement that contains an IL offset, or failing that the first one.</summary>
    private SourceLine? LineAt(int offset)
    {
        if (Module.Symbols is not { } symbols)
            return null;

        SequencePoint? found = null;
        foreach (var point in symbols.GetMethodDebugInformation(Handle).GetSequencePoints())
        {
            if (!point.IsHidden && (found is null || point.Offset <= offset))
                found = point;
        }

        return found is { } at ? new SourceLine(symbols.GetString(symbols.GetDocument(at.Document).Name), at.StartLine) : null;
    }
}
