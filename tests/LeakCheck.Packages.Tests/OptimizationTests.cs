using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>
/// Which projects the package compiles without optimization. <c>Consumer/Release</c> has the verdicts.
/// </summary>
internal sealed class OptimizationTests
{
    private static Consumer[] EveryLanguage => [Consumers.Release, Consumers.VisualBasic, Consumers.FSharp];

    private static Consumer[] OnTheTestingPlatform => [Consumers.Xunit4Platform, Consumers.MSTest4Platform];

    [TestCaseSource(nameof(EveryLanguage))]
    [TestCaseSource(nameof(OnTheTestingPlatform))]
    public void A_test_project_is_not_optimized_in_Release(Consumer consumer) =>
        Assert.That(consumer.Output().IsOptimized, Is.False);

    [Test]
    public void A_library_stays_optimized_though_it_references_LeakCheck() =>
        Assert.That(Consumers.Release.Output("Shop").IsOptimized);

    [Test]
    public void A_test_project_that_opts_out_stays_optimized() => Assert.That(Consumers.NUnit5.Output().IsOptimized);

    [Test]
    public void A_test_project_with_benchmarks_stays_optimized_until_it_opts_in()
    {
        Assert.That(Consumers.Benchmarks.Output().IsOptimized);

        Consumers.Benchmarks.BuildAgain("LeakCheckKeepOptimized=false");

        Assert.That(Consumers.Benchmarks.Output().IsOptimized, Is.False);
    }

    [Test]
    public void An_opt_out_that_is_neither_true_nor_false_is_an_error() => Assert.That(
        () => Consumers.Release.BuildAgain("LeakCheckKeepOptimized=ture"),
        Throws.InvalidOperationException.With.Message.Contains("LEAK004: LeakCheckKeepOptimized is 'ture'"));

    [TestCaseSource(nameof(EveryLanguage))]
    public void A_test_project_without_symbols_gets_them_embedded(Consumer consumer) => Assert.That(
        consumer.Output(),
        Is.EqualTo(new BuiltAssembly(IsOptimized: false, EmbedsSymbols: true, HasSymbolFile: false)));

    [Test]
    public void A_test_project_with_symbols_keeps_their_file() => Assert.That(
        Consumers.MSTest4Platform.Output(),
        Is.EqualTo(new BuiltAssembly(IsOptimized: false, EmbedsSymbols: false, HasSymbolFile: true)));
}
