namespace LeakCheck.Generated.Tests.Writing;

/// <summary>A reference from a holder to a subject, and whether the test undoes it before the check.</summary>
internal sealed record Tie(Holder Holder, string Gadget, bool IsUndone)
{
    public string Type => Holder.Type;

    public string New => Holder.New.Replace("GADGET", Gadget, StringComparison.Ordinal);

    /// <summary>The statements that make the tie, and undo it, for the holder that an expression names.</summary>
    public IEnumerable<string> On(string holder) =>
        from statement in new[] { Holder.Attach, IsUndone ? Holder.Detach : null }.OfType<string>()
        select statement
            .Replace("HOLDER", holder, StringComparison.Ordinal)
            .Replace("GADGET", Gadget, StringComparison.Ordinal);
}
