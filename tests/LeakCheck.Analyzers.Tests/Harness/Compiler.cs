using System.Collections.Immutable;
using System.Reflection;
using LeakCheck.Analyzers.Rules;
using LeakCheck.TestAnalyzers;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace LeakCheck.Analyzers.Tests.Harness;

/// <summary>Compiles samples against the assemblies of this process.</summary>
internal static class Compiler
{
    public const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Reactive.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using LeakCheck;
        global using LeakCheck.Analyzers.Tests.Harness;
        global using NUnit.Framework;
        """;

    /// <summary>The SDK turns this warning off too.</summary>
    private const string UnifiedReference = "CS1701";

    public static ImmutableArray<DiagnosticAnalyzer> ProductAnalyzers { get; } =
        [new OwnerAnalyzer(), new PromiseAnalyzer()];

    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } = [.. ProductAnalyzers, new CheckAnalyzer()];

    public static string RepositoryRoot { get; } = typeof(Compiler).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == "RepositoryRoot").Value!;

    public static IReadOnlyList<MetadataReference> References { get; } =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => !Unwanted.Any(Path.GetFileName(path).Contains))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static string[] Unwanted => ["CodeAnalysis", "NuGet", "TestPlatform", "Fixtures", "Analyzers.dll", "testhost"];

    public static Project Project(params string[] sources)
    {
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
            .WithNullableContextOptions(NullableContextOptions.Enable)
            .WithSpecificDiagnosticOptions([new(UnifiedReference, ReportDiagnostic.Suppress)]);
        var project = new AdhocWorkspace().AddProject($"Sample{Guid.NewGuid():N}", LanguageNames.CSharp)
            .WithCompilationOptions(options)
            .WithMetadataReferences(References);
        return sources.Append(Usings).Index().Aggregate(
            project, (current, source) => current.AddDocument($"{source.Index}.cs", source.Item).Project);
    }

    /// <summary>What the analyzers say. A crash is among them, as AD0001.</summary>
    public static async Task<List<Diagnostic>> AnalyzeAsync(this Project project, ImmutableArray<DiagnosticAnalyzer>? only = null)
    {
        var compilation = await project.GetCompilationAsync();
        var found = await compilation!.WithAnalyzers(only ?? Analyzers).GetAnalyzerDiagnosticsAsync();
        return [.. found.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
    }

    /// <summary>Loads the project, which must compile without a warning.</summary>
    public static async Task<Assembly> LoadAsync(this Project project)
    {
        using var image = new MemoryStream();
        var result = (await project.GetCompilationAsync())!.Emit(image);
        var problems = result.Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
        Assert.That(problems, Is.Empty, await project.TextAsync());
        return Assembly.Load(image.ToArray());
    }

    public static async Task<string> TextAsync(this Project project)
    {
        var texts = await Task.WhenAll(project.Documents.SkipLast(1).Select(document => document.GetTextAsync()));
        return string.Join("\n", texts.AsEnumerable()).ReplaceLineEndings("\n");
    }
}
