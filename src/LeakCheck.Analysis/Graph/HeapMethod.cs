using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

internal sealed record HeapMethod(HeapType Owner, string Name, MethodCode? Code)
{
    public MethodName Source { get; } = MethodName.Parse(Owner.Name, Name);

    /// <summary>Whether it is a member in its own right, and not a lambda or a local function.</summary>
    public bool IsNamed => Source is { IsLambda: false, LocalFunction: null };

    /// <summary>How a sentence refers to it.</summary>
    public string Phrase => IsNamed ? Source.Display : $"the {Source.Display}";
}

internal sealed record StaticField(HeapType Owner, string Name, bool IsPerThread)
{
    public string SourceName => MemberPattern.SourceName(Name);

    public string Display => $"{Owner.Name.Owner}.{SourceName}";
}
