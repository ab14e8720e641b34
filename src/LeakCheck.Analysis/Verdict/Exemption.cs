namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// A reason why a reference does not count when the test holds the subject. Each is a possible silent pass, so each has
/// a row in docs/holders.md, and in <c>ExemptionTests</c> a test on either side of its edge.
/// </summary>
internal enum Exemption
{
    /// <summary>A variable of the test, or of a method that waits for it, that refers to the subject itself.</summary>
    OwnVariable,

    /// <summary>A field of the fixture that refers to the subject itself, unless other code stores there.</summary>
    FixtureField,

    /// <summary>A test's argument, where the runner or the test's case source keeps it.</summary>
    TestArgument,

    /// <summary>A value with no name, or a variable whose block has ended, that unoptimized code still keeps.</summary>
    UnnamedValue,

    /// <summary>A delegate, closure or expression tree that the test made, while only the test holds it.</summary>
    OwnCallback,

    /// <summary>An iterator, query or enumerator that the test made, while only the test holds it.</summary>
    OwnQuery,

    /// <summary>A variable of the running test that a subscribed lambda of the test's keeps but never uses.</summary>
    UnusedCapture,

    /// <summary>A task that has finished, or a collection of them, while only the test holds it.</summary>
    FinishedTask,

    /// <summary>An array or tuple that only groups arguments.</summary>
    ArgumentList,

    /// <summary>A collection that the test gave to <c>AllCollected</c>.</summary>
    HandedCollection,

    /// <summary>
    /// An object of the test runner, an assertion library or LeakCheck, while only the test holds it.
    /// </summary>
    FrameworkObject,

    /// <summary>The runtime's objects in the frames that an <c>async</c> test resumed on top of.</summary>
    ResumingRuntime,

    /// <summary>For a question about one holder: the links from its timer to the other timers in the queue.</summary>
    NeighbouringTimer,
}
