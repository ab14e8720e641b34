using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

/// <summary>The search decides what has survived. An explanation that cannot be found takes nothing away.</summary>
internal sealed class UnexplainedTests : HeapTest
{
    /// <summary>
    /// The only way to the second page is through the first one's registration. It is put off in the hope of a better
    /// one, and meanwhile the first page's known leak closes it.
    /// </summary>
    [Test]
    public void A_survivor_is_a_leak_even_if_no_trace_describes_it()
    {
        var (first, second) = (new Page(), new Page());
        var token = new CancellationTokenSource().Token;
        App.State = token.Register(first.Refresh);
        token.Register(second.Refresh);

        var leaks = LeaksOf([(first, "first"), (second, "second")], known: "App.State");

        Assert.That(leaks.Select(leak => leak.Name), Is.EquivalentTo(["first", "second"]));
        AssertText(leaks.Single(leak => leak.Name == "second").ToString(), """
            `second` (Page) is still alive: something holds it, but LeakCheck cannot say what.

            Leak d66b4b1d
            """);
    }
}
