using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Testing;

namespace LeakCheck.Analyzers.Tests.Harness;

/// <summary>Checks that a sample compiles, and gets the warnings marked <c>{|ID:code|}</c> and no others.</summary>
internal sealed class Markup : CSharpAnalyzerTest<EmptyDiagnosticAnalyzer, DefaultVerifier>
{
    public static Task VerifyAsync(params string[] sources)
    {
        var test = new Markup
        {
            // A framework without a package, so that nothing is downloaded.
            ReferenceAssemblies = new ReferenceAssemblies("net10.0"),
            TestBehaviors = TestBehaviors.SkipGeneratedCodeCheck | TestBehaviors.SkipSuppressionCheck,
        };
        test.TestState.AdditionalReferences.AddRange(Compiler.References);
        foreach (var source in sources.Append(Compiler.Usings))
            test.TestState.Sources.Add(source);
        return test.RunAsync();
    }

    protected override IEnumerable<DiagnosticAnalyzer> GetDiagnosticAnalyzers() => Compiler.Analyzers;

    protected override ParseOptions CreateParseOptions() => new CSharpParseOptions(LanguageVersion.Latest);
}
