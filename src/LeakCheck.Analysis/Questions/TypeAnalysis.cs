using LeakCheck.Model;

namespace LeakCheck.Analysis.Questions;

/// <summary>What a heap has of one type.</summary>
/// <param name="Leaks">What holds its live objects, the largest first.</param>
/// <param name="Classes">If it has none, the classes of every loaded assembly, which tell a misspelling.</param>
internal sealed record TypeAnalysis(IReadOnlyList<Leak> Leaks, IReadOnlyList<TypeName> Classes);
