namespace LeakCheck.Analysis.Verdict;

/// <summary>The names by which test runners, assertion libraries and test classes are recognized.</summary>
internal static class TestFrameworks
{
    /// <summary>Each stands for the assembly of that name and for those whose names continue it after a dot.</summary>
    public static readonly string[] Runners =
    [
        "nunit.framework", "nunit.engine", "nunitlite", "NUnit3.TestAdapter",
        "xunit.v3", "xunit.core", "xunit.execution", "xunit.runner", "xunit.abstractions",
        "MSTest.TestFramework", "MSTest.TestAdapter", "MSTestAdapter", "Microsoft.VisualStudio.TestPlatform", "Microsoft.TestPlatform",
        "Microsoft.Testing", "testhost", "TUnit.Core", "TUnit.Engine",
    ];

    public static readonly string[] AssertionLibraries =
    [
        "nunit.framework.legacy", "xunit.v3.assert", "xunit.assert", "TUnit.Assertions", "FluentAssertions", "AwesomeAssertions", "Shouldly", "NFluent",
    ];

    /// <summary>Endings, so that attributes derived from these, such as <c>[StaFact]</c>, count too.</summary>
    private static readonly string[] TestAttributes =
    [
        "TestAttribute", "TestCaseAttribute", "TestCaseSourceAttribute", "TheoryAttribute", "FactAttribute", "TestMethodAttribute",
        "SetUpAttribute", "TearDownAttribute", "TestInitializeAttribute", "TestCleanupAttribute",
    ];

    public static bool IsTestClass(Symbols.TypeMetadata type) => type.Owner.MethodAttributes.Any(MarksTest);

    /// <summary>Whether a state machine is that of a test or of its setup or teardown, and not of a helper or lambda.</summary>
    public static bool IsTestMethod(Graph.HeapType machine) => machine is { Origin: Graph.Origin.User, Code: { } code }
        && code.Owner.Methods.Any(method => code.Name.StartsWith($"<{method.Name}>d", StringComparison.Ordinal) && method.Attributes.Any(MarksTest));

    /// <summary>Whether a runner's type keeps a test's arguments in fields of its own, not in an array.</summary>
    public static bool IsArgumentRow(Model.TypeName name) => name.Simple.Contains("DataRow", StringComparison.Ordinal);

    /// <summary>Whether a runner's type only lists the arguments and fixtures that it will dispose.</summary>
    public static bool IsDisposalList(Model.TypeName name) => name.Definition == "Xunit.Sdk.DisposalTracker";

    private static bool MarksTest(string attribute) => Array.Exists(TestAttributes, ending => attribute.EndsWith(ending, StringComparison.Ordinal));
}
