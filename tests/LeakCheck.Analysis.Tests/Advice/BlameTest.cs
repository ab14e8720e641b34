using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Tests.Heaps;

namespace LeakCheck.Analysis.Tests.Advice;

/// <summary>For the general rules. A test marks the guilty line with <see cref="Here"/>, on that very line.</summary>
internal abstract class BlameTest : HeapTest
{
    private static (string File, int Line) marked;

    /// <summary>Marks the calling line, and hands its argument on.</summary>
    public static T Here<T>(T value, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        marked = (file, line);
        return value;
    }

    /// <summary>Asserts that the object has one holder, which is cut at the marked line and has this advice.</summary>
    protected LeakTrace AssertBlamed(object subject, string advice)
    {
        var leak = LeakOf(subject);
        Assert.That(leak.Traces, Has.Count.EqualTo(1), leak.ToString());

        var trace = leak.Traces[0];
        var cut = trace.Steps.Single(step => step.IsCut);
        Assert.That((cut.File, cut.Line), Is.EqualTo(marked), leak.ToString());
        Assert.That(trace.Advice, Does.Contain($"{Path.GetFileName(marked.File)}:{marked.Line}"), leak.ToString());
        Assert.That(trace.Advice, Does.Contain(advice), leak.ToString());
        return trace;
    }
}
