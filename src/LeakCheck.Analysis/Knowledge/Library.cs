using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>
/// What LeakCheck knows about a library or a mechanism of the runtime. A trace shows a run of references through its
/// types as one step, and asks it for that step's text and fix. Most need only <see cref="Assemblies"/>,
/// <see cref="TypePrefixes"/> and <see cref="Diagnose"/>; rarer needs are the interfaces in LibraryHooks.cs.
/// </summary>
/// <param name="id">Its name in signatures, which must never change.</param>
/// <param name="stepName">The text of its step.</param>
internal abstract class Library(string id, string stepName)
{
    public string Id => id;

    public string StepName => stepName;

    /// <summary>
    /// Its assemblies, and those whose names continue these after a dot. System's need not be listed.
    /// </summary>
    public virtual IReadOnlyList<string> Assemblies => [];

    /// <summary>Whether its step says no more than that one object contains another.</summary>
    public virtual bool IsNeutral => false;

    /// <summary>Whether its step leads to an item, which can be removed.</summary>
    public virtual bool IsCollection => false;

    /// <summary>How the full names of its types begin.</summary>
    protected virtual IReadOnlyList<string> TypePrefixes => [];

    public virtual bool Owns(HeapType type) => type.Origin != Party.User
        && TypePrefixes.Any(prefix => type.Name.Definition.StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>Whether its step goes on through a part of another library, or of its own.</summary>
    public virtual bool Absorbs(Library inner) => inner == this || inner.IsNeutral;

    /// <summary>Whether it takes over a step that began in another library.</summary>
    public virtual bool TakesOver(Library outer) => false;

    /// <summary>Whether its step ends at an object that it would otherwise absorb.</summary>
    public virtual bool EndsAt(KnownHeap heap, HeapType type) => false;

    public virtual Step Describe(Passage passage) => passage.AsStep();

    /// <summary>
    /// The cause and the fix if its step at an index is at fault, or null to leave that to an earlier step.
    /// </summary>
    public virtual Finding? Diagnose(Trail trail, int at) => null;
}
