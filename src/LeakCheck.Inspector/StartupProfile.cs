using System.Runtime;

namespace LeakCheck.Inspector;

/// <summary>
/// Most of a first look is spent compiling the inspector's code. The runtime can record which methods that takes, and
/// in the next inspector compile them ahead on another core. The record is a file beside the inspector, and names only
/// the inspector's own methods. Where it cannot be kept, the first look is merely slower.
/// </summary>
internal sealed class StartupProfile
{
    private readonly string shared = Path.Combine(AppContext.BaseDirectory, "startup.jit");

    /// <summary>The runtime reads and writes one file in place, which two inspectors must not do at once.</summary>
    private readonly string own = Path.Combine(AppContext.BaseDirectory, Path.GetRandomFileName() + ".jit");
    private bool isRecording;

    /// <summary>The record is used up, so that a damaged one cannot harm a second inspector.</summary>
    public void Start()
    {
        if (File.Exists(shared))
            Attempt(() => File.Move(shared, own));
        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        Attempt(() => File.Delete(own));
        isRecording = true;
    }

    /// <summary>Ends the recording, and leaves it for the next inspector.</summary>
    public void Save()
    {
        if (!isRecording)
            return;

        isRecording = false;
        ProfileOptimization.StartProfile(null);
        if (File.Exists(own))
            Attempt(() => File.Move(own, shared, overwrite: true));
        Attempt(() => File.Delete(own));
    }

    private static void Attempt(Action change)
    {
        try
        {
            change();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The folder is read-only, or another inspector was first.
        }
    }
}
