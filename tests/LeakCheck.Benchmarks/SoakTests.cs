using LeakCheck.Inspection;
using LeakCheck.Tests.Verdict;
using LeakCheck.Trust.Host;

namespace LeakCheck.Benchmarks;

/// <summary>A seeded mix of checks, half of them on real leaks, while other threads keep both cores busy and throw.</summary>
internal sealed class SoakTests
{
    private static readonly string[] Roots = [.. Holds.All.Keys];

    /// <summary>Each makes one check, of an object that <c>hold</c> may or may not make leak, and throws if it does.</summary>
    private static readonly Func<Action<object>, LeakOptions, Task>[] Checks =
    [
        (hold, options) => Now(() => LeakAssert.Collected(Make(hold), options)),
        (hold, options) => Now(() => LeakAssert.AllCollected([new Page(), Make(hold)], options)),
        (hold, options) => Now(() => LeakAssert.CollectedAfter(() => Make(hold), options)),
        (hold, options) => LeakAssert.CollectedAfterAsync(() => Task.Run(() => Make(hold)), options),
        async (hold, options) =>
        {
            var page = Make(hold);
            await page.SaveAsync();
            await LeakAssert.CollectedAsync(page, options);
        },
    ];

    [Test]
    public Task A_short_soak_gives_no_wrong_verdict() => Soak(120, seed: 1);

    [Test]
    [Category("Soak")]
    public Task Three_thousand_checks_give_no_wrong_verdict() => Soak(3000, seed: 2);

    private static async Task Soak(int count, int seed)
    {
        using var churn = new Churn();
        var inspectors = new HashSet<int>();
        var (random, wrong, start) = (new Random(seed), new List<string>(), DateTime.UtcNow);
        for (var i = 0; i < count; i++)
        {
            var (check, root, leaks) = (random.Next(Checks.Length + 1), Roots[random.Next(Roots.Length)], random.Next(2) == 0);
            if (check == Checks.Length)
            {
                if (RandomGraph.Judge((seed * 100_000) + i) is var (verdict, collector) && verdict != collector)
                    wrong.Add($"{i}: Collected said {verdict} of a random graph");
            }
            else if (await Run(Checks[check], root, leaks) is var failure && failure is null == leaks)
            {
                wrong.Add($"{i}: check {check} with a {root}: {failure?.Message ?? "passed"}");
            }

            if (Inspector.ProcessId is { } inspector)
                inspectors.Add(inspector);
        }

        Measure.Show($"soak: {count:N0} checks in {(DateTime.UtcNow - start).TotalSeconds:0} s, {wrong.Count} wrong");
        Assert.That(wrong, Is.Empty);
        Assert.That(inspectors, Has.Count.EqualTo(1), "The inspector died, which its replacement hid.");
    }

    private static async Task<LeakException?> Run(Func<Action<object>, LeakOptions, Task> check, string root, bool leaks)
    {
        Action? release = null;
        try
        {
            await check(
                subject =>
                {
                    release = Holds.All[root](subject);
                    if (!leaks)
                        Interlocked.Exchange(ref release, null)();
                },
                leaks ? Expect.AtOnce : Expect.Patiently);
            return null;
        }
        catch (LeakException exception)
        {
            return exception;
        }
        finally
        {
            release?.Invoke();
        }
    }

    private static Page Make(Action<object> hold)
    {
        var page = new Page();
        hold(page);
        return page;
    }

    private static Task Now(Action check)
    {
        check();
        return Task.CompletedTask;
    }
}
