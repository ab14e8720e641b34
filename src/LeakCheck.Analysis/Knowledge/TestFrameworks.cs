using System.Text;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>The arguments of an attribute that says where a test's cases come from.</summary>
internal sealed record CaseSource(byte[] Arguments)
{
    /// <summary>A short string is stored as its length and then its bytes.</summary>
    public bool Names(string member)
    {
        var text = Encoding.UTF8.GetBytes(member);
        return Arguments.AsSpan().IndexOf([(byte)text.Length, .. text]) >= 0;
    }
}

/// <summary>The names by which test runners, assertion libraries and test classes are recognized.</summary>
internal static class TestFrameworks
{
    /// <summary>Each stands for the assembly of that name and for those whose names continue it after a dot.</summary>
    public static readonly string[] Runners =
    [
        "nunit.framework", "nunit.engine", "nunitlite", "NUnit3.TestAdapter",
        "xunit.v3", "xunit.core", "xunit.execution", "xunit.runner", "xunit.abstractions",
        "MSTest.TestFramework", "MSTest.TestAdapter", "MSTestAdapter", "Microsoft.VisualStudio.TestPlatform",
        "Microsoft.TestPlatform", "Microsoft.Testing", "testhost", "TUnit.Core", "TUnit.Engine",
    ];

    public static readonly string[] AssertionLibraries =
    [
        "nunit.framework.legacy", "xunit.v3.assert", "xunit.assert", "TUnit.Assertions", "FluentAssertions",
        "AwesomeAssertions", "Shouldly", "NFluent",
    ];

    /// <summary>Endings, so that attributes derived from these, such as <c>[StaFact]</c>, count too.</summary>
    private static readonly string[] TestAttributes =
    [
        "TestAttribute", "TestCaseAttribute", "TestCaseSourceAttribute", "TheoryAttribute", "FactAttribute",
        "TestMethodAttribute", "SetUpAttribute", "TearDownAttribute", "TestInitializeAttribute", "TestCleanupAttribute",
    ];

    private static readonly string[] SourceAttributes =
        ["SourceAttribute", "MemberDataAttribute", "DynamicDataAttribute"];

    public static bool IsTestClass(TypeMetadata type) => type.Owner.MethodAttributes.Any(MarksTest);

    /// <summary>Whether a method is a test, or its setup or teardown.</summary>
    public static bool IsTest(MethodCode method) => method.Attributes.Any(MarksTest);

    public static IEnumerable<CaseSource> CaseSourcesOf(TypeMetadata type) =>
        from attribute in type.Methods.SelectMany(method => method.AllAttributes)
        let name = type.Module.AttributeName(attribute)
        where Array.Exists(SourceAttributes, ending => name.EndsWith(ending, StringComparison.Ordinal))
        select new CaseSource(type.Module.Metadata.GetBlobBytes(attribute.Value));

    /// <summary>
    /// Whether a state machine is that of a test or of its setup or teardown, and not of a helper or lambda.
    /// </summary>
    public static bool IsTestMethod(HeapType machine) => machine is { Origin: Party.User, Code: { } code }
        && code.Owner.Methods.Where(code.IsStateMachineOf).Any(IsTest);

    /// <summary>
    /// The same for the body of an <c>async</c> method, which with runtime-async is the method itself.
    /// </summary>
    public static bool IsAsyncTest(HeapMethod body) => IsTestMethod(body.Owner)
        || (body is { Owner.Origin: Party.User, Code: { } code } && code.Attributes.Any(MarksTest));

    /// <summary>NUnit keeps its constraints in the same assembly as its runner.</summary>
    public static bool IsConstraint(TypeName name) =>
        name.Namespace.StartsWith("NUnit.Framework.Constraints", StringComparison.Ordinal);

    /// <summary>TUnit compiles the code that calls a test into the test's own assembly.</summary>
    public static bool IsGeneratedForRunner(TypeName name) => name.Namespace == "TUnit.Generated";

    /// <summary>Whether a runner's type keeps a test's arguments in fields of its own, not in an array.</summary>
    public static bool IsArgumentRow(TypeName name) => name.Simple.Contains("DataRow", StringComparison.Ordinal);

    /// <summary>Whether a runner's type only lists the arguments and fixtures that it will dispose.</summary>
    public static bool IsDisposalList(TypeName name) => name.Definition == "Xunit.Sdk.DisposalTracker";

    private static bool MarksTest(string attribute) =>
        Array.Exists(TestAttributes, ending => attribute.EndsWith(ending, StringComparison.Ordinal));
}
