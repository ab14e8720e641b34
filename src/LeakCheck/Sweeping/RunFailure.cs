using System.Runtime.InteropServices;
using LeakCheck.Counting;
using LeakCheck.Inspection;

namespace LeakCheck.Sweeping;

/// <summary>
/// Fails a run without failing any of its tests. The frameworks cannot: after the last test they hide a failure, or lay
/// it on that test.
/// </summary>
internal static class RunFailure
{
    private const string Handle = "Microsoft.VisualStudio.TestPlatform.CrossPlatEngine.Adapter.FrameworkHandle";

    private static volatile bool hasFailed;

    public static void Announce(Exception failure, Func<Exception, bool>? tell)
    {
        if (TrySendToVsTest(failure.Message))
            return;

        hasFailed = true;
        if (tell?.Invoke(failure) == true)
            return;

        // A runner may have taken over the console's writers.
        using var error = new StreamWriter(Console.OpenStandardError());
        error.WriteLine(failure.Message);
    }

    /// <summary>Only as the process exits does this outlast what the runner's <c>Main</c> returns.</summary>
    public static void SetExitCode()
    {
        if (hasFailed && Environment.ExitCode == 0)
            Environment.ExitCode = 1;
    }

    /// <summary>Finds on the heap a part of the runner that no hook is given. Returns null if it cannot.</summary>
    public static object? Find(Type type)
    {
        try
        {
            using var identities = new Identities();
            var (ids, _) = identities.Take(InstanceCheck.About([type]).Types, query => Inspector.Ask(query, null));
            return identities.HandlesOf(ids.Select(id => id.Value).ToHashSet())
                .Select(handle => GCHandle.FromIntPtr((nint)handle).Target)
                .FirstOrDefault();
        }
        catch (InspectionException)
        {
            return null;
        }
    }

    /// <summary>VSTest ignores the exit code of its host, and fails a run in which an error was logged.</summary>
    private static bool TrySendToVsTest(string message)
    {
        var type = AppDomain.CurrentDomain.GetAssemblies().Select(assembly => assembly.GetType(Handle))
            .FirstOrDefault(found => found is not null);
        var send = type?.GetInterface("IMessageLogger")?.GetMethod("SendMessage");
        if (send is null || Find(type!) is not { } handle)
            return false;

        send.Invoke(handle, [Enum.Parse(send.GetParameters()[0].ParameterType, "Error"), message]);
        return true;
    }
}
