using System.Diagnostics;
using System.Globalization;
using LeakCheck.Generated.Tests.Writing;
using Microsoft.CodeAnalysis;

namespace LeakCheck.Generated.Tests.Running;

/// <summary>
/// Compiles some tests to a program and runs it. In a process of its own the JIT can be configured, and the compiler's
/// objects do not slow every look at the heap.
/// </summary>
internal static class Batch
{
    private const string InspectorFolder = "leakcheck-inspector";

    private static readonly TimeSpan HungAfter = TimeSpan.FromMinutes(15);

    public static List<Outcome> Run(GeneratedTest[] tests, Build build)
    {
        var folder = Directory.CreateTempSubdirectory("leakcheck-generated-");
        try
        {
            CopyLeakCheck(folder);
            var (lines, errors) = Execute(Compile(tests, build, folder), tests, build);
            if (lines.Length < tests.Length)
                throw new InvalidOperationException($"{build} ended in\n{tests[lines.Length].Source}{errors}");

            return [.. tests.Zip(lines, (test, line) => Read(test, build, line.Split(' ')))];
        }
        finally
        {
            Delete(folder);
        }
    }

    private static Outcome Read(GeneratedTest test, Build build, string[] words) =>
        new(test, build, Enum.Parse<Verdict>(words[0]), Uri.UnescapeDataString(words[1]));

    private static void CopyLeakCheck(DirectoryInfo folder)
    {
        File.Copy(typeof(LeakAssert).Assembly.Location, Path.Combine(folder.FullName, "LeakCheck.dll"));
        var inspector = Path.Combine(AppContext.BaseDirectory, InspectorFolder);
        foreach (var file in Directory.GetFiles(inspector, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(Path.Combine(folder.FullName, Path.GetRelativePath(AppContext.BaseDirectory, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }
    }

    private static string Compile(GeneratedTest[] tests, Build build, DirectoryInfo folder)
    {
        var library = Path.Combine(folder.FullName, "Shop.dll");
        var workshop = Compiler.Read("Workshop.cs");
        Compiler.Emit(library, OutputKind.DynamicallyLinkedLibrary, build.OptimizesLibrary, [workshop]);

        var program = Path.Combine(folder.FullName, "Shop.Tests.dll");
        SyntaxTree[] sources =
        [
            Compiler.Read("Runner.cs"),
            Compiler.Read("Oracle.cs"),
            .. tests.Select(test => Compiler.Parse($"Seed{test.Seed}.cs", build.SourceOf(test))),
        ];
        Compiler.Emit(program, OutputKind.ConsoleApplication, build.OptimizesTests, sources, library);

        // It runs on the runtime that it was compiled against, which is this one.
        File.Copy(
            Path.ChangeExtension(typeof(Batch).Assembly.Location, "runtimeconfig.json"),
            Path.ChangeExtension(program, "runtimeconfig.json"));
        return program;
    }

    private static (string[] Lines, string Errors) Execute(string program, GeneratedTest[] tests, Build build)
    {
        var seeds = tests.Select(test => test.Seed.ToString(CultureInfo.InvariantCulture));
        var start = new ProcessStartInfo("dotnet", [program, .. seeds])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_TieredCompilation"] = build.IsTiered ? "1" : "0" },
        };
        start.Environment.Remove("LEAKCHECK_RESULTS");

        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(HungAfter))
            process.Kill(entireProcessTree: true);
        return (output.Result.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries), errors.Result);
    }

    private static void Delete(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // On Windows the inspector can still have its files open.
            TestContext.Progress.WriteLine($"Could not delete {folder}: {exception.Message}");
        }
    }
}
