using System.Diagnostics;
using System.Reflection;
using System.Text;

namespace LeakCheck.Tool.Tests.Support;

/// <summary>Starts real processes: the sample suite, the SDK and the installed tool.</summary>
internal static class Programs
{
    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static string SampleProgram => Built("SampleProgram");

    public static string ToolProject => Built("ToolProject");

    /// <summary>Starts the methods of the sample's <c>Suite</c>, recording to <paramref name="results"/> unless it is null.</summary>
    public static Process StartSuite(string? results, params string[] methods) => Start(Dotnet, [SampleProgram, .. methods], results);

    public static Outcome RunSuite(string? results, params string[] methods) => Finish(StartSuite(results, methods));

    public static Process Start(string program, string[] arguments, string? results = null) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        StandardOutputEncoding = Encoding.UTF8,

        // A build node that outlives the command would keep its pipes open.
        Environment = { [ResultsFormat.FolderVariable] = results, ["MSBUILDDISABLENODEREUSE"] = "1" },
    })!;

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            process.StandardInput.Close();
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{string.Join(' ', process.StartInfo.ArgumentList)} hung.");
            }

            return new Outcome(process.ExitCode, output.Result.ReplaceLineEndings("\n"), error.Result.ReplaceLineEndings("\n"));
        }
    }

    private static string Built(string key) =>
        typeof(Programs).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == key).Value!;
}
