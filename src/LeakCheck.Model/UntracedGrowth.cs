namespace LeakCheck.Model;

/// <summary>The leak for growth that was counted but could not be traced. It fails a check like any other.</summary>
internal static class UntracedGrowth
{
    public static Leak Of(int trips, string typeName = "The heap", string reason = "What grew was not found again")
    {
        var cause = $"the counts show it.\nThere is no trace. {reason}";
        return new Leak(typeName, [new LeakTrace(Signatures.Of(["untraced", typeName]), LeakKind.Unknown, cause)])
        {
            Complaint = FormattableString.Invariant($"growing with each round trip (over {trips:N0} trips)"),
        };
    }
}
