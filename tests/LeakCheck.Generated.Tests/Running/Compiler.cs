using System.Runtime.InteropServices;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace LeakCheck.Generated.Tests.Running;

/// <summary>Compiles C# to an assembly with a portable PDB beside it, as the SDK does.</summary>
internal static class Compiler
{
    private static readonly string[] RuntimeAssemblies =
    [
        "System.Private.CoreLib", "System.Runtime", "System.Collections", "System.Console", "System.Linq",
        "System.Private.Uri", "System.Threading", "System.Threading.Thread",
    ];

    private static readonly MetadataReference[] Shared =
    [
        .. RuntimeAssemblies.Select(name => Reference($"{RuntimeEnvironment.GetRuntimeDirectory()}{name}.dll")),
        Reference(typeof(LeakAssert).Assembly.Location),
    ];

    public static SyntaxTree Parse(string name, string source) =>
        CSharpSyntaxTree.ParseText(source, path: name, encoding: Encoding.UTF8);

    /// <summary>A file in the folder <c>Program</c>.</summary>
    public static SyntaxTree Read(string name) =>
        Parse(name, File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Program", name)));

    public static void Emit(
        string path, OutputKind kind, bool optimize, IEnumerable<SyntaxTree> sources, params string[] references)
    {
        var level = optimize ? OptimizationLevel.Release : OptimizationLevel.Debug;
        var compilation = CSharpCompilation.Create(
            Path.GetFileNameWithoutExtension(path),
            [Read("Usings.cs"), .. sources],
            [.. Shared, .. references.Select(Reference)],
            new CSharpCompilationOptions(kind, optimizationLevel: level));

        var symbolsPath = Path.ChangeExtension(path, "pdb");
        using var image = File.Create(path);
        using var symbols = File.Create(symbolsPath);
        var options = new EmitOptions(false, DebugInformationFormat.PortablePdb, symbolsPath);
        var diagnostics = compilation.Emit(image, symbols, options: options).Diagnostics;
        if (diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error) is { } error)
            throw new InvalidOperationException($"{error}\n{error.Location.SourceTree}");
    }

    private static MetadataReference Reference(string path) => MetadataReference.CreateFromFile(path);
}
