using LeakCheck.Analysis.Flow;

namespace LeakCheck.Analysis.Advice;

/// <summary>How far a remedy can be trusted to free the object.</summary>
internal enum Trust
{
    /// <summary>The public API shows no way to undo the call.</summary>
    None,

    /// <summary>It ends or empties the holder.</summary>
    Likely,

    /// <summary>It is how the API undoes that very call.</summary>
    Certain,
}

/// <summary>What to do about one call.</summary>
/// <param name="Site">The call.</param>
/// <param name="Trust">How sure it is.</param>
/// <param name="Kind">The sort of reference that the call made.</param>
/// <param name="Predicate">What is so of the object that it keeps.</param>
/// <param name="Advice">What to change.</param>
internal sealed record Remedy(Site Site, Trust Trust, LeakKind Kind, string Predicate, string Advice)
{
    /// <summary>The call as its author would name it, such as <c>HubConnection.On</c>.</summary>
    public required string Name { get; init; }

    public required string Holder { get; init; }

    /// <summary>The calls in the user's code that would undo it.</summary>
    public IReadOnlyList<Call> Undoings { get; init; } = [];

    /// <summary>The event, if the call is a <c>+=</c>.</summary>
    public string? Event => Site.Target.Accessed("add_");
}
