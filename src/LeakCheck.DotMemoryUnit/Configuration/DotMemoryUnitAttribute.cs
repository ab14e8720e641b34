namespace LeakCheck.DotMemoryUnit;

/// <summary>Settings for a test, a class or an assembly. Only <see cref="CollectAllocations"/> has an effect.</summary>
[AttributeUsage(AttributeTargets.Assembly | AttributeTargets.Class | AttributeTargets.Method)]
public sealed class DotMemoryUnitAttribute : Attribute
{
    /// <summary>Whether traffic is counted by type and in objects, as well as in total bytes.</summary>
    public bool CollectAllocations
    {
        get => CollectsAllocations == true;
        set => CollectsAllocations = value;
    }

    /// <summary>Ignored: checks always run, and one that cannot be made always fails.</summary>
    public bool FailIfRunWithoutSupport { get; set; } = true;

    /// <summary>Ignored: no workspace is saved.</summary>
    public string? Directory { get; set; }

    /// <summary>Ignored: no workspace is saved.</summary>
    public int DiskSpaceLimit { get; set; } = 200 << 20;

    /// <summary>Ignored: no workspace is saved.</summary>
    public SavingStrategy SavingStrategy { get; set; }

    /// <summary>Ignored: no workspace is saved.</summary>
    public int WorkspaceNumberLimit { get; set; } = 5;

    /// <summary>Null when it is left to an outer attribute.</summary>
    internal bool? CollectsAllocations { get; private set; }
}

/// <summary>When dotMemory Unit saves a workspace. LeakCheck saves none.</summary>
public enum SavingStrategy
{
    /// <summary>When a memory check fails.</summary>
    OnCheckFail,

    /// <summary>When the test fails.</summary>
    OnAnyFail,

    /// <summary>Never.</summary>
    Never,
}
