namespace LeakCheck.Structure.Tests.Layers;

/// <summary>
/// The folders of a project, lowest first, each with the folders that it builds on. It may use those and whatever they
/// may use. The files at the project's root lie beneath every folder.
/// </summary>
public sealed class LayerTable
{
    public const string Root = "";

    private readonly Dictionary<string, HashSet<string>> usable = new() { [Root] = [Root] };

    public static LayerTable Analysis { get; } = new LayerTable()
        .With("Symbols")
        .With("Graph", "Symbols")
        .With("Knowledge", "Graph")
        .With("Libraries", "Knowledge")
        .With("Runtime", "Graph")
        .With("Verdict", "Knowledge")
        .With("Tracing", "Knowledge")
        .With("Flow", "Symbols")
        .With("Advice", "Knowledge", "Flow")
        .With("Diagnosis", "Tracing", "Advice")
        .With("Leaks", "Verdict", "Diagnosis")
        .With("Counting", "Leaks")
        .With("Sweeping", "Leaks", "Libraries")
        .With("Questions", "Counting", "Sweeping", "Runtime");

    public static LayerTable Core { get; } = new LayerTable()
        .With("Reflection")
        .With("Subjects", "Reflection")
        .With("Ui")
        .With("Context", "Subjects", "Ui")
        .With("Inspection", "Context")
        .With("Recording", "Context")
        .With("Checking", "Inspection", "Recording")
        .With("Counting", "Checking")
        .With("Callbacks", "Checking")
        .With("Sweeping", "Counting")
        .With("Tracking", "Sweeping")
        .With("Hooks", "Tracking")
        .With("Assertions", "Callbacks", "Tracking");

    /// <summary>A folder can build only on earlier ones, so no table has a circle.</summary>
    public LayerTable With(string folder, params string[] bases)
    {
        usable.Add(folder, [Root, folder, .. bases.SelectMany(lower => usable[lower])]);
        return this;
    }

    public bool Lists(string folder) => usable.ContainsKey(folder);

    public bool Allows(string user, string used) => usable.TryGetValue(user, out var lower) && lower.Contains(used);
}
