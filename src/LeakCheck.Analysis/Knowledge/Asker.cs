using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>What an explanation may know about the test that asks. No verdict depends on it.</summary>
/// <param name="TestNames">The name that a test framework hook gives it, or those of the tests that it may be.</param>
/// <param name="Callers">The user's methods that lead to the assertion, the nearest first. A dump has null.</param>
/// <param name="Variables">The objects in its variables and in its fixture's fields.</param>
internal sealed record Asker(
    IReadOnlyList<string> TestNames, Lazy<List<HeapMethod>?> Callers, Lazy<HashSet<Node>> Variables)
{
    public static Asker Nobody { get; } = new([], new(() => null), new([]));
}
