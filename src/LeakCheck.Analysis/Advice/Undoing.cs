using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Advice;

/// <summary>Finds the code that was meant to undo a call, and words the calls of a piece of advice.</summary>
internal static class Undoing
{
    private const int MostListed = 3;

    /// <summary>The calls that end what a call returned.</summary>
    public static List<Call> OfResult(Call call) =>
        [.. call.Result.Onward().SelectMany(value => value.Uses.Where(use => use.Receiver == value && Ends(use)))];

    /// <summary>A sentence such as "The += is at Editor.cs:12, in Editor.Open.", or nothing for no places.</summary>
    public static string? Places(UserCode code, string what, IReadOnlyList<Spot> spots)
    {
        var phrases = spots.Select(spot => spot.Phrase).Distinct().ToList();
        var more = phrases.Count > MostListed ? $"\n- and {phrases.Count - MostListed} more" : "";

        // Set-up code and a container call what the test does not, but so may any other test.
        var verb = spots.Any(code.MayRun) ? "is" : "seems to be";
        return phrases switch
        {
            [] => null,
            [var only] => $"The {what} {verb} {only}.",
            _ => $"The {what} {verb} one of these:\n- {string.Join("\n- ", phrases.Take(MostListed))}{more}",
        };
    }

    /// <summary>What a sentence calls a call.</summary>
    public static string Noun(Call call) => call switch
    {
        { IsNew: true } => $"new {call.Target.Owner.Name.Simple}",
        { IsCollectionExpression: true } => "collection expression",
        _ when call.Target.Accessed("add_") is not null => "+=",
        _ when call.Target.Accessed("remove_") is not null => "-=",
        _ when call.Target.Accessed("set_") is not null => "assignment",
        _ => $"call to {call.Target.Name}",
    };

    /// <summary>A -= or a Dispose takes effect at once. A cache may only mark an entry, and drop it later.</summary>
    public static string? NotRun(UserCode code, IEnumerable<Call> undoings)
    {
        if (code.Nearest(undoings, call => call.Spot) is not [var first, ..])
            return null;

        var undo = first.Target;
        var isAtOnce = undo.Accessed("remove_") is not null || Verbs.WithoutAsync(undo.Name) == "Dispose";
        return $"The {Noun(first)} {first.Spot.Phrase}, has not {(isAtOnce ? "undone it" : "released it")}.";
    }

    /// <summary>A sentence on a field that keeps only the last of what a call has returned, or null.</summary>
    public static string? Overwritten(UserCode code, IReadOnlyList<Call> calls, IReadOnlyList<Call> undoings)
    {
        if (calls is not [var call] || !undoings.Intersect(OfResult(call)).Any(undoing => code.MayRun(undoing.Spot)))
            return null;

        var stores = call.Result.Onward().SelectMany(value => value.CopiedTo).Where(IsStoreInMember).ToList();
        if (stores is not [{ To.Member: { } field } store] || store.Spot.Author.Member is ".ctor" or ".cctor")
            return null;

        var reach = Reachable.From([store.Spot.Author], code.Flows);
        var looksFirst = MemberUses.Of(store.Spot.Method).Loaded.Contains(field.Name);
        if (looksFirst || undoings.Any(undoing => reach.Contains(undoing.Spot.Author)))
            return null;

        var name = $"{field.Owner.Name.Simple}.{MemberPattern.SourceName(field.Name)}";
        return $"If {store.Spot.Author.Container} runs twice, {name} keeps only the second: dispose the first there.";

        static bool IsStoreInMember(Copy copy) => copy.To is { Kind: ValueKind.Field or ValueKind.StaticField } to
            && !to.Member!.Owner.Name.Simple.StartsWith('<');
    }

    public static SourceLine? LineOf(IEnumerable<Spot> spots) =>
        spots.Select(spot => spot.Line).Distinct().ToList() is [var only] ? only : null;

    private static bool Ends(Call call)
    {
        var name = Verbs.WithoutAsync(call.Target.Name);
        return name == "Dispose" || Verbs.Endings.Contains(name);
    }
}
