using System.Diagnostics;
using System.Text;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>A finished <c>dotnet</c> command.</summary>
internal sealed record Dotnet(int ExitCode, string Output)
{
    private static readonly TimeSpan HungAfter = TimeSpan.FromMinutes(15);

    /// <summary>What the build and the test run around these tests leave in the environment, and a user's shell would not have.</summary>
    private static readonly string[] Inherited = ["MSBUILD", "_MSBUILD", "VSTEST_", "TESTINGPLATFORM_", "LEAKCHECK_", "NUGET_PACKAGES"];

    public static Dotnet Run(string folder, params string[] arguments) => Run(folder, arguments, []);

    public static Dotnet Run(string folder, string[] arguments, (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        foreach (var name in start.Environment.Keys.Where(name => Inherited.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))).ToList())
            start.Environment.Remove(name);

        // A build node that outlived the command would keep its output open, and its files locked.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["TESTINGPLATFORM_TELEMETRY_OPTOUT"] = "1";
        foreach (var (name, value) in variables)
            start.Environment[name] = value;

        using var process = Process.Start(start)!;
        var output = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!output.Wait(HungAfter))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"dotnet {string.Join(' ', arguments)} hung in {folder}.");
        }

        process.WaitForExit();
        return new Dotnet(process.ExitCode, string.Concat(output.Result));
    }

    public static Dotnet Require(string folder, params string[] arguments) => Run(folder, arguments) switch
    {
        { ExitCode: 0 } success => success,
        var failure => throw new InvalidOperationException($"dotnet {string.Join(' ', arguments)} failed:\n{failure.Output}"),
    };
}
