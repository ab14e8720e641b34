using LeakCheck.Model;

namespace LeakCheck.Counting;

/// <summary>How much was alive in each place of the heap at one look.</summary>
internal sealed class HeapCount(Tally[] tallies)
{
    private readonly Dictionary<ulong, Tally> places = tallies.ToDictionary(tally => tally.Key);

    public IEnumerable<Tally> Places => places.Values;

    /// <summary>The tally of a place, which is zero if the place did not exist.</summary>
    public Tally At(Tally place) =>
        places.TryGetValue(place.Key, out var tally) ? tally : new Tally(place.Key, 0, 0, 0) { Reach = place.Reach };
}

/// <summary>The time between two looks.</summary>
internal sealed record Interval(HeapCount Start, HeapCount End)
{
    public Tally Change(Tally place) => End.At(place).Minus(Start.At(place));
}

/// <summary>Some round trips, with the time that their work took to end.</summary>
/// <param name="Trips">How many there were.</param>
/// <param name="Busy">From before the first until their work had ended.</param>
internal sealed record Round(int Trips, Interval Busy)
{
    /// <summary>Fewer than one object or item in this many trips is <em>too sparse</em> to tell from chance.</summary>
    public const int SparsestTrips = 128;

    /// <summary>The intervals without trips that followed, each with how many times longer the round was.</summary>
    public List<(Interval Interval, double Scale)> Idle { get; } = [];

    public long FewestItems => Math.Max(1, Trips / SparsestTrips);

    /// <summary>Sizes vary by themselves, so the bar for bytes is higher than that for objects.</summary>
    public long FewestBytes => Math.Max(1, Trips / 2);

    /// <summary>
    /// Whether a place changed enough to matter. A loss counts too, since what others let go of can hide a gain.
    /// </summary>
    public bool Moved(Tally place, HeapCount first)
    {
        var change = Busy.Change(place);
        var items = Math.Max(Math.Abs(change.Objects), Math.Abs(change.Filled));
        var written = IsFixedBuffer(first.At(place), Busy.End.At(place)) ? 0 : change.Written;
        return items >= FewestItems || Math.Max(Math.Abs(change.Bytes), written) >= FewestBytes;
    }

    /// <summary>An array that is enlarged by doubling is enlarged while the number of trips doubles.</summary>
    public static bool IsFixedBuffer(Tally first, Tally last) => first.Objects == 0 || last.Bytes <= first.Bytes;
}
