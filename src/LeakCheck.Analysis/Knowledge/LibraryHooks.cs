using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>A library to which some references belong whatever type they come from.</summary>
internal interface IClaimsReferences
{
    bool Claims(KnownHeap heap, Edge edge);
}

/// <summary>A library with a kind of reference that is always a step by itself.</summary>
internal interface IDescribesReferences
{
    /// <summary>Returns null for any other reference.</summary>
    Step? StepFor(KnownHeap heap, Edge edge);
}

/// <summary>
/// A library that knows a better cause and fix than the general rules do. It is asked about every trace, and changes
/// none of its steps, so the signatures that baselines hold still match.
/// </summary>
internal interface IAdvises
{
    /// <summary>Returns null for a trace that is not its own.</summary>
    Finding? Advise(Trail trail);
}

/// <summary>A library that can add to steps which are not its own.</summary>
internal interface IRefinesSteps
{
    Step Refine(KnownHeap heap, Step step);
}

/// <summary>A library whose private types have better names.</summary>
internal interface INamesTypes
{
    /// <summary>
    /// Returns an empty string for a type that is best left out, and null for one that is not its own.
    /// </summary>
    string? NameOf(KnownHeap heap, HeapType type);
}

/// <summary>A library that makes types at run time, in an assembly that may have no name to read.</summary>
internal interface IGeneratesTypes
{
    bool Generated(TypeName name);
}

/// <summary>A library whose step only forwards to the next, which takes it over.</summary>
internal interface IForwards;

/// <summary>A library that runs the user's code later, under the execution context in which it was asked to.</summary>
internal interface IRunsWork
{
    /// <summary>What a sentence calls one piece of such work.</summary>
    string WorkName { get; }
}

/// <summary>
/// A library with a linked list. Whoever holds one entry can reach the others, and the shortest path often runs that
/// way, but the owner of an unrelated entry is not to blame.
/// </summary>
internal interface IHasLinkedList
{
    string EntryType { get; }

    string ListType { get; }
}

/// <summary>
/// A library with one list for the whole process. A trace starts there, and the owner of one entry does not retain the
/// others. This can change a verdict.
/// </summary>
internal interface IHasSharedQueue
{
    /// <summary>How a trace introduces the list. It is part of signatures.</summary>
    string QueueName { get; }

    bool IsLink(HeapSnapshot heap, Edge edge);
}

/// <summary>
/// A library whose objects, as subjects, are not held in the ordinary way. This can change a verdict.
/// </summary>
internal interface IHasSpecialSubjects
{
    /// <summary>Replaces what holds such subjects in native code by the references that it amounts to.</summary>
    void Prepare(HeapSnapshot heap, IEnumerable<Node> subjects);

    /// <summary>The finding for a trace that ends at such a subject, or null.</summary>
    Finding? DiagnoseSubject(Trail trail, Func<Trail, Finding> diagnose);
}

/// <summary>
/// A library that keeps objects for reuse behind a timer of its own, which no test can stop. This can change a sweep's
/// verdict.
/// </summary>
internal interface IPools
{
    /// <summary>Whether what a timer holds through an object of this type is let go in time.</summary>
    bool IsPool(HeapType type);
}

/// <summary>A library that signs up callbacks which return a value. A sweep takes any other for a factory.</summary>
internal interface IPolls
{
    /// <summary>Whether an object of this type calls its callback for as long as it lives.</summary>
    bool IsPoller(HeapType type);
}

/// <summary>Work that a library will do when it is given the chance.</summary>
/// <param name="Queue">The reference behind which it waits.</param>
/// <param name="Callee">The user's method that it will call, or null.</param>
internal sealed record Postponed(Edge Queue, HeapMethod? Callee);

/// <summary>A library whose queues explain any path through them, whatever lies before and beyond.</summary>
internal interface IPostponesWork
{
    string Id { get; }

    string StepName { get; }

    string Advice { get; }

    Postponed? FindOn(KnownHeap heap, HeapPath path);
}
