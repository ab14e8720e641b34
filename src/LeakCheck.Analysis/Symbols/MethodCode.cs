using System.Reflection;
using System.Reflection.Metadata;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Symbols;

internal sealed record SourceLine(string File, int Line);

/// <summary>What metadata and debug symbols say about a method definition.</summary>
internal sealed record MethodCode(ModuleCode Module, MethodDefinitionHandle Handle)
{
    private static readonly Guid AsyncSteps = new("54FD2AC5-E925-401A-9C2A-F94F171072F8");

    public MethodDefinition Definition => Module.Metadata.GetMethodDefinition(Handle);

    /// <summary>The name that the C# compiler would have given it.</summary>
    public string Name => Module.Names.OfMethod(Handle);

    /// <summary>For a lambda, what its language calls the object that it belongs to.</summary>
    public string This =>
        VisualBasicNames.IsLambda(Module.Metadata.GetString(Definition.Name)) ? VisualBasicNames.This : "this";

    public TypeMetadata Type => Module.Type(Definition.GetDeclaringType());

    public bool IsGeneric => Definition.GetGenericParameters().Count > 0;

    public bool IsConstructor => Name is ".ctor" or ".cctor";

    /// <summary>Whether it is a lambda, a local function or other code that its author gave no method's name.</summary>
    public bool IsGenerated => Name.AsSpan().IndexOfAny("<$@") >= 0;

    /// <summary>Whether it has a parameter that can refer to an object other than a string.</summary>
    public bool TakesObjects => ParameterTypes.Any(type => type.Length > 0);

    public bool IsVirtual => Definition.Attributes.HasFlag(MethodAttributes.Virtual);

    public bool IsPublic => (Definition.Attributes & MethodAttributes.MemberAccessMask) == MethodAttributes.Public;

    /// <summary>Compilers make such a method virtual and final in a slot of its own.</summary>
    public bool ImplementsInterface =>
        Definition.Attributes.HasFlag(MethodAttributes.Virtual | MethodAttributes.Final | MethodAttributes.NewSlot);

    /// <summary>The attributes on it and on its parameters.</summary>
    public IEnumerable<CustomAttribute> AllAttributes => Definition.GetParameters()
        .SelectMany(parameter => Module.Metadata.GetParameter(parameter).GetCustomAttributes())
        .Concat(Definition.GetCustomAttributes())
        .Select(Module.Metadata.GetCustomAttribute);

    /// <summary>The names of its attributes' types.</summary>
    public IEnumerable<string> Attributes => Module.AttributeNames(Definition.GetCustomAttributes());

    /// <summary>
    /// The name of its <c>params</c> array, if it takes one. A local function's is not marked, so any last array counts
    /// there.
    /// </summary>
    public string? ParamsName
    {
        get
        {
            if (Definition.GetParameters().Select(Module.Metadata.GetParameter).ToList() is not [.., var last])
                return null;

            var isMarked = Module.AttributeNames(last.GetCustomAttributes()).Contains(nameof(ParamArrayAttribute));
            var isLocal = Name.Contains(">g__", StringComparison.Ordinal);
            var isParams = isMarked || (isLocal && ParameterTypes is [.., [DeclaredTypes.AnyArray]]);
            return isParams ? Module.Metadata.GetString(last.Name) : null;
        }
    }

    /// <summary>Where the method's first statement is, or null without symbols.</summary>
    public SourceLine? Start => LineAt(0) ?? StateMachineBody?.LineAt(0);

    /// <summary>For an <c>async</c> method or iterator, the method that the compiler moved its statements to.</summary>
    public MethodCode? StateMachineBody => Type.Nested
        .Where(type => type.IsStateMachineOf(this))
        .SelectMany(type => type.Methods)
        .FirstOrDefault(method => method.Kickoff == Handle);

    private MethodDefinitionHandle? Kickoff =>
        Module.Symbols?.GetMethodDebugInformation(Handle).GetStateMachineKickoffMethod();

    private IReadOnlyList<string[]> ParameterTypes =>
        Definition.DecodeSignature(DeclaredTypes.Instance, 0).ParameterTypes;

    /// <summary>
    /// For the body of an <c>async</c> method, the line of the <c>await</c> that a state number stands for.
    /// </summary>
    public SourceLine? AwaitLine(int state)
    {
        if (Module.Symbols is not { } symbols || state < 0)
            return null;

        var entries = symbols.GetCustomDebugInformation(Handle).Select(symbols.GetCustomDebugInformation);
        foreach (var entry in entries.Where(entry => symbols.GetGuid(entry.Kind) == AsyncSteps))
        {
            // The offset of the catch handler, then for each await: where it yields, and where and in which method it
            // resumes.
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
    public SourceLine? LineAt(int offset)
    {
        if (Module.Symbols is not { } symbols)
            return null;

        SequencePoint? found = null;
        foreach (var point in symbols.GetMethodDebugInformation(Handle).GetSequencePoints())
        {
            if (!point.IsHidden && (found is null || point.Offset <= offset))
                found = point;
        }

        if (found is not { } statement)
            return null;

        return new SourceLine(symbols.GetString(symbols.GetDocument(statement.Document).Name), statement.StartLine);
    }
}
