#pragma warning disable CA1050 // The runtime looks for this class outside any namespace.

/// <summary>Notes each process that runs this assembly as a startup hook.</summary>
internal static class StartupHook
{
    public static void Initialize() => File.AppendAllLines(Environment.GetEnvironmentVariable("HOOK_LOG")!, [$"{Environment.ProcessId}"]);
}
