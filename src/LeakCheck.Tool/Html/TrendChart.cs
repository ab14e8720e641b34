using LeakCheck.Tool.History;

namespace LeakCheck.Tool.Html;

/// <summary>
/// The geometry of <c>trend.liquid</c>: open leaks stack above the axis, and fixed ones hang below it.
/// </summary>
/// <remarks>
/// Heights are in pixels and widths in percent, so the chart fits any window and its text keeps its size.
/// </remarks>
internal sealed class TrendChart(IReadOnlyList<PastNight> nights)
{
    private const double Top = 18;
    private const double Plot = 92;
    private const int FewestSlots = 7;
    private const int MostLabels = 6;

    private readonly double mostOpen = Math.Max(1, nights.Max(night => (double)night.New + night.Known));
    private readonly double mostFixed = nights.Max(night => night.Fixed);

    public string Span => nights.Count == 1 ? "The first night" : $"Last {nights.Count} nights";

    public bool HasIncomplete => nights.Any(night => night.Incomplete);

    public double Axis => Math.Round(Top + (mostOpen * Unit), 1);

    public IEnumerable<object> Nights => nights.Select((night, index) =>
    {
        var slot = 100.0 / Math.Max(FewestSlots, nights.Count);
        var middle = (index + 0.5) * slot;
        var open = Height(night.Known) + Height(night.New);
        return new
        {
            night.New,
            night.Known,
            night.Fixed,
            night.Checks,
            night.Incomplete,
            Open = (long)night.New + night.Known,
            Date = Wording.Date(DateOnly.FromDateTime(night.Time.UtcDateTime)),
            Label = HasLabel(index) ? $"{night.Time.UtcDateTime:MMM d}" : null,
            Middle = Math.Round(middle, 2),
            Left = Math.Round(middle - (slot * 0.34), 2),
            Width = Math.Round(slot * 0.68, 2),
            Top = Math.Round(Axis - open, 1),
            KnownTop = Math.Round(Axis - Height(night.Known), 1),
            NewHeight = Height(night.New),
            KnownHeight = Height(night.Known),
            FixedHeight = Height(night.Fixed),
        };
    });

    private double Unit => Plot / (mostOpen + mostFixed);

    private bool HasLabel(int index)
    {
        var nightsPerLabel = (nights.Count + MostLabels - 1) / MostLabels;
        var nightsBeforeLast = nights.Count - 1 - index;
        return nightsBeforeLast % nightsPerLabel == 0;
    }

    /// <summary>One new leak among hundreds of known ones must still be seen.</summary>
    private double Height(int count) => count == 0 ? 0 : Math.Round(Math.Max(2, count * Unit), 1);
}
