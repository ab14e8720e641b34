namespace LeakCheck.Analysis.Graph;

/// <summary>An object of a <see cref="HeapImage"/>, known by the index of its first word there.</summary>
internal readonly record struct Node(int Index)
{
    /// <summary>Stands for null, and for an immortal object, which is not copied.</summary>
    public static Node None => default;

    public bool Exists => Index != 0;
}

/// <summary>A strong reference. <see cref="Slot"/> is a word within the source, or one of the constants.</summary>
internal readonly record struct Edge(Node From, int Slot, Node To)
{
    /// <summary>From the key of a dependent handle to its value.</summary>
    public const int Dependent = -1;

    /// <summary>From an object to the loader of its collectible type.</summary>
    public const int Loader = -2;

    /// <summary>From a loader to its load context, which the runtime holds for as long as the loader lives.</summary>
    public const int LoadContext = -3;
}
