using System.Globalization;
using LeakCheck.Generated.Tests.Running;
using LeakCheck.Generated.Tests.Writing;

namespace LeakCheck.Generated.Tests;

/// <summary>
/// Holds the verdicts on generated tests against what was planted in them. <c>GENERATED_COUNT</c> and
/// <c>GENERATED_FIRST_SEED</c> choose other tests than the usual ones, for a long run or to repeat one seed.
/// </summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class GeneratedVerdictTests
{
    private const int UsualCount = 300;
    private const int BatchSize = 500;
    private const int FailuresShown = 20;

    private static IEnumerable<Build> Builds => Build.All;

    [TestCaseSource(nameof(Builds))]
    public void Every_verdict_is_the_one_that_was_planted(Build build) => Verify(build);

    [Test]
    public void The_collector_confirms_what_was_planted() => Verify(Build.Oracle);

    [TestCaseSource(nameof(Builds))]
    public void Both_verdicts_are_often_promised(Build build)
    {
        var promises = Enumerable.Range(1, UsualCount).Select(GeneratedTest.From).Select(build.Promise).ToList();

        Assert.That(promises.Count(promise => promise == Verdict.Leak), Is.GreaterThan(UsualCount / 8));
        Assert.That(promises.Count(promise => promise == Verdict.Collected), Is.GreaterThan(UsualCount / 8));
    }

    [Test]
    public void A_seed_always_gives_the_same_test()
    {
        var first = GeneratedTest.From(7);

        Assert.That(GeneratedTest.From(7), Is.EqualTo(first));
    }

    private static void Verify(Build build)
    {
        var seeds = Enumerable.Range(Number("GENERATED_FIRST_SEED", 1), Number("GENERATED_COUNT", UsualCount));
        var promised = seeds.Select(GeneratedTest.From).Where(test => build.Promise(test) is not null);
        var outcomes = promised.Chunk(BatchSize).SelectMany(tests => Batch.Run(tests, build)).ToList();

        // The shortest source is the easiest to learn the cause from.
        var wrong = outcomes.Where(outcome => outcome.IsWrong).OrderBy(outcome => outcome.Test.Source.Length).ToList();
        TestContext.Out.WriteLine($"{build}: {outcomes.Count} tests, {wrong.Count} wrong.");
        Assert.That(
            wrong.Count,
            Is.Zero,
            $"Wrong seeds: {string.Join(' ', wrong.Select(outcome => outcome.Test.Seed))}\n\n"
            + string.Join('\n', wrong.Take(FailuresShown)));
    }

    private static int Number(string variable, int usual) => Environment.GetEnvironmentVariable(variable) switch
    {
        null or "" => usual,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number > 0 => number,
        var text => throw new InvalidOperationException($"{variable} is '{text}'. Set it to a positive whole number."),
    };
}
