namespace LeakCheck.Model;

/// <summary>
/// A slot in a frame of the asking thread in which the test keeps an object, and the variable's name.
/// </summary>
internal readonly record struct StackVariable(ulong Address, string? Name)
{
    /// <summary>The type in which the test process keeps such an object once the frame is gone.</summary>
    public const string KeeperType = "LeakCheck.Checking.KeptVariable";

    /// <summary>Its field for <see cref="Name"/>.</summary>
    public const string NameField = "name";
}
