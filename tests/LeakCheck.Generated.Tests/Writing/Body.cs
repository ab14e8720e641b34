namespace LeakCheck.Generated.Tests.Writing;

/// <summary>
/// The statements of a method or lambda, written outwards from its start and its end towards the check.
/// </summary>
internal sealed class Body(bool isAsync)
{
    private readonly List<string> before = [];
    private readonly List<string> after = [];

    public bool IsAsync => isAsync;

    public void Add(params IEnumerable<string> lines) => before.AddRange(lines);

    /// <summary>Adds lines right after the check, where every variable declared so far is in scope.</summary>
    public void AddAfter(params IEnumerable<string> lines) => after.InsertRange(0, lines);

    /// <summary>Opens a block that ends after the check.</summary>
    public void Enclose(string header, params IEnumerable<string> trailer)
    {
        Add(header, "{");
        AddAfter(["}", .. trailer]);
    }

    public string[] Around(IEnumerable<string> check) => ["{", .. before, .. check, .. after, "}"];
}
