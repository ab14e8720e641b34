using System.Reflection;

namespace LeakCheck.Inspection;

/// <summary>The kinds of test process whose heap cannot be read, whatever is installed.</summary>
/// <param name="Is64Bit">Whether the process is.</param>
/// <param name="IsSingleFile">Whether its assemblies are bundled into one file.</param>
/// <param name="HasRuntimeFiles">Whether the runtime is files of its own, and so has its debugging library.</param>
internal sealed record HostLimits(bool Is64Bit, bool IsSingleFile, bool HasRuntimeFiles)
{
    private const string StillWorks =
        "CollectedAfter, [DetectLeaks] and checks of a WeakReference still work, without traces.";

    public static HostLimits Current => new(
        Environment.Is64BitProcess,
        IsSingleFile: Assembly.GetEntryAssembly() is { Location: "" },
        HasRuntimeFiles: typeof(object).Assembly.Location.Length > 0);

    /// <summary>Says why the heap cannot be read, or returns null.</summary>
    /// <param name="hasInspector">Whether the inspector's folder is there. A bundle swallows its files.</param>
    public string? Obstacle(bool hasInspector)
    {
        if (!Is64Bit)
            return $"the tests run in a 32-bit process. Run them as x64 or Arm64. {StillWorks}";
        if (HasRuntimeFiles && (hasInspector || !IsSingleFile))
            return null;

        return "the tests are a single-file or Native AOT program. "
            + $"Publish them without PublishSingleFile and PublishAot. {StillWorks}";
    }
}
