namespace LeakCheck.Counting;

/// <summary>What a trial shows about one place. Each member that passes is a row of the manual's exemptions.</summary>
internal enum Trend
{
    /// <summary>Passes: it did not grow in every round, so it has a limit or is emptied now and then.</summary>
    Bounded,

    /// <summary>Passes: it grows ever more slowly, as a cache does that has met most of its keys.</summary>
    Slowing,

    /// <summary>Passes: others change it, and neither the round trip nor a static leads to it.</summary>
    OutOfReach,

    /// <summary>Passes: others change it, but too little to hide more than a trickle.</summary>
    Calm,

    /// <summary>A leak: it grows with the trips and not without them.</summary>
    Growing,

    /// <summary>Cannot tell: it changes without trips about as much as with them.</summary>
    Disturbed,

    /// <summary>Cannot tell: it grows with the trips, but lost objects that may have been someone else's.</summary>
    Masked,

    /// <summary>Cannot tell: it began to grow when too few trips were left to see whether it stops.</summary>
    Late,
}
