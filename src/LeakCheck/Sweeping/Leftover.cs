using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Sweeping;

/// <summary>An object that a sweep has seen, held weakly, and the tests that may have made it.</summary>
internal sealed class Leftover(Subject subject, IReadOnlyList<RunningTest> makers)
{
    public Subject Subject => subject;

    public Suspicion Suspicion { get; set; }

    public IReadOnlyList<RunningTest> Makers { get; private set; } = makers;

    /// <summary>Whether the work that holds it named its maker, who otherwise is known by timing alone.</summary>
    public bool IsTraced { get; private set; }

    /// <summary>Once it is reported, the findings that it was part of.</summary>
    public IReadOnlyList<Leak> Findings { get; set; } = [];

    /// <summary>Another handle to the object.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Subject Copy() => Subject.Unchecked(Suspicion == Suspicion.Suspected ? subject.Target : null);

    /// <summary>Whether no other test can have made it.</summary>
    public bool Blames(RunningTest test) => Suspicion == Suspicion.Suspected
        && Makers is [var only] && only == test && (IsTraced || !test.Overlapped);

    /// <summary>Takes in the test that started the work which holds the object.</summary>
    public void TraceTo(RunningTest starter)
    {
        if (starter.HasEnded && (!starter.IsSwept || starter.HasLeaked))
            Suspicion = Suspicion.Settled;
        else if (Makers.Contains(starter) && !starter.HasEnded)
            (Makers, IsTraced) = ([starter], true);
        else if (!Makers.Contains(starter))
            Makers = [starter, .. Makers];
    }
}
