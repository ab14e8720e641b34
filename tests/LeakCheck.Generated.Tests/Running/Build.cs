using LeakCheck.Generated.Tests.Writing;

namespace LeakCheck.Generated.Tests.Running;

/// <summary>One way to compile and run the generated tests, and what the manual promises for it.</summary>
internal sealed record Build(string Name, bool OptimizesLibrary, bool OptimizesTests, bool IsTiered)
{
    public static IReadOnlyList<Build> All { get; } =
    [
        new("Debug", OptimizesLibrary: false, OptimizesTests: false, IsTiered: true),
        new("Release", OptimizesLibrary: true, OptimizesTests: false, IsTiered: false),
        new("Optimized", OptimizesLibrary: true, OptimizesTests: true, IsTiered: true),
        new("OptimizedWithoutTiers", OptimizesLibrary: true, OptimizesTests: true, IsTiered: false),
    ];

    public static Build Oracle { get; } =
        new(nameof(Oracle), OptimizesLibrary: true, OptimizesTests: false, IsTiered: true);

    public string SourceOf(GeneratedTest test) => this == Oracle ? test.OracleSource : test.Source;

    /// <summary>The verdict that the test must get, or null where the manual states a limit.</summary>
    public Verdict? Promise(GeneratedTest test) => test.Leak switch
    {
        Hold.None when OptimizesTests && test.LeavesUnnamedValue => null,
        Hold.None => Verdict.Collected,
        Hold.UnlessOptimized when OptimizesTests => null,
        _ => Verdict.Leak,
    };

    public override string ToString() => Name;
}
