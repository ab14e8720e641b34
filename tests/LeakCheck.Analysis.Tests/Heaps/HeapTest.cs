using System.Runtime.CompilerServices;
using LeakCheck.Model;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Heaps;

/// <summary>
/// Each test stages a leak, pins its text, follows the advice in it, and sees the object released. Every assertion
/// copies the heap anew, from the statics of <see cref="App"/>, <see cref="Settings"/> and <see cref="MoreRoots"/>.
/// </summary>
[NonParallelizable]
internal abstract class HeapTest
{
    /// <summary>The types whose statics are roots too, such as those in which a library keeps its state.</summary>
    protected virtual IEnumerable<Type> MoreRoots => [];

    [TearDown]
    public void Clear_the_roots() => App.Reset();

    protected static Type RuntimeType(string name) => typeof(object).Assembly.GetType(name, throwOnError: true)!;

    protected static void AssertText(string actual, string expected) => PinnedText.AssertEqual(actual, expected);

    protected static IEnumerable<string?> Blamed(Leak leak) => leak.Traces.Select(trace => trace.BlamedReference);

    protected void AssertLeaks(
        object subject,
        LeakKind kind,
        string expected,
        [CallerArgumentExpression(nameof(subject))] string? name = null)
    {
        var leak = LeakOf(subject, name: name);
        AssertText(leak.ToString(), expected);
        Assert.That(leak.Kind, Is.EqualTo(kind));
    }

    protected void AssertReleased(object subject) => Assert.That(LeaksOf([(subject, null)]), Is.Empty);

    protected Leak LeakOf(
        object subject,
        string? known = null,
        [CallerArgumentExpression(nameof(subject))] string? name = null)
    {
        var leaks = LeaksOf([(subject, name)], known);
        Assert.That(leaks, Has.Count.EqualTo(1), "No root leads to it. Keep its holder in App, or add to MoreRoots.");
        return leaks[0];
    }

    /// <summary>The leaks that <c>AllCollected</c> would find, given a reference that is known to leak.</summary>
    protected IReadOnlyList<Leak> LeaksOf(IEnumerable<(object Value, string? Name)> subjects, string? known = null)
    {
        var heap = new ObjectHeap([typeof(App), typeof(Settings), .. MoreRoots]);
        var handles = subjects.Select(subject => heap.HandleOf(subject.Value, subject.Name));
        var query = new HeapQuery(Question.Holders, [.. handles])
        {
            TestHoldsSubjects = true,
            TestNames = [$"{GetType().FullName}.{TestContext.CurrentContext.Test.MethodName}"],
            Known = known is null ? [] : [new KnownReference(known, "the vendor has a fix in hand")],
        };
        return heap.Ask(query).Leaks;
    }
}
