namespace LeakCheck.Tool.Html;

/// <summary>What <c>tests.liquid</c> shows: a few names, with the rest folded away.</summary>
internal sealed class TestList(IReadOnlyList<string> names)
{
    private const int Unfolded = 4;

    public string Count => Wording.Count(names.Count, "test");

    public IEnumerable<string> First => names.Take(Unfolded).Select(Wording.OneLine);

    public IEnumerable<string> Rest => names.Take(PageView.MostRows).Skip(Unfolded).Select(Wording.OneLine);

    public int RestCount => Math.Max(0, names.Count - Unfolded);

    public int LeftOut => Math.Max(0, names.Count - PageView.MostRows);
}
