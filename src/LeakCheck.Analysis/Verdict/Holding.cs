using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Whose object or frame a reference comes from, which decides whether an array or collection counts.
/// </summary>
internal enum Within
{
    Test,

    /// <summary>A place where an array is one that the compiler or the runner made to pass arguments.</summary>
    Arguments,

    /// <summary>The collection that a test's cases come from.</summary>
    Cases,
    Runner,
    Assertion,

    /// <summary>The runtime's frames beneath a resumed test, whose objects go when it unwinds.</summary>
    Resumption,
}

/// <summary>
/// A reference that leads from the test to an object, and the circumstances that decide whether it counts.
/// </summary>
internal readonly record struct Holding(Root Root, Within Within)
{
    /// <summary>Whether the test's own code keeps the object, and not a runner or wrapper around the test.</summary>
    public bool IsKeptByTest { get; init; }

    /// <summary>Whether it is known to start at a stack slot that no variable in scope stands for.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>Whether the runtime could not say that, so that the slot's type must.</summary>
    public bool IsInDoubt { get; init; }

    public Node Node => Root.Node;
}
