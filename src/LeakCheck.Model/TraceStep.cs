namespace LeakCheck;

/// <summary>One reference on the way from a root to a leaked object, in the words of the source code.</summary>
public sealed class TraceStep
{
    internal TraceStep(string description) => Description = description;

    /// <summary>The reference, such as <c>event Changed</c> or <c>lambda in Editor.Open</c>.</summary>
    public string Description { get; }

    /// <summary>The type of the object that the reference leads to, or null where it would add nothing.</summary>
    public string? TypeName { get; internal init; }

    /// <summary>The source file as the compiler recorded it, or null without debug symbols.</summary>
    public string? File { get; internal init; }

    /// <summary>The line in <see cref="File"/>, or 0 without one.</summary>
    public int Line { get; internal init; }

    /// <summary>Whether this is the reference to cut. At most one step of a trace is.</summary>
    public bool IsCut { get; internal init; }

    /// <summary>Returns <see cref="Description"/>.</summary>
    public override string ToString() => Description;
}
