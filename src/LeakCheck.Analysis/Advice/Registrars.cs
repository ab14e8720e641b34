using LeakCheck.Analysis.Flow;

namespace LeakCheck.Analysis.Advice;

/// <summary>
/// A bus or a registry of the user's own stores what its callers give it. The line that stores is then the same for
/// every leak, and the caller's is the one to change.
/// </summary>
internal sealed class Registrars(Crossing path, int kept)
{
    private readonly UserCode code = path.Code;

    /// <summary>Sentences on the call that passed the object in, if the holder's API can undo that call.</summary>
    public List<string> Remarks()
    {
        var sites = Seeds.Of(path, kept).HandOffs.Where(IsFromOutside).Select(Place).OfType<Site>();
        var remedies = sites.Select(site => new Remedies(path, new Stretch(site.Position ?? 0, kept), site).Find())
            .OfType<Remedy>()
            .Where(remedy => remedy is { Trust: Trust.Certain, Event: null });

        // A class that makes two such calls has often undone one of them.
        var nearest = code.Nearest(remedies, remedy => remedy.Site.Call.Spot);
        var open = nearest.Preferring(remedy => remedy.Undoings.Count == 0);
        if (open.DistinctBy(remedy => remedy.Site.Call.Spot.Phrase).ToList() is not [var only])
            return [];

        var call = only.Site.Call;
        var source = $"It was passed in by the {Undoing.Noun(call)} {call.Spot.Phrase}.";
        string?[] remarks = [source, $"There, {only.Advice}", Undoing.NotRun(code, only.Undoings)];
        return [.. remarks.OfType<string>()];
    }

    private bool IsFromOutside(HandOff handOff)
    {
        var (call, target) = (handOff.Call, handOff.Call.Target);
        return handOff is { Depth: 0, IsOnCarrier: false } && !call.IsNew && code.IsUsers(target.Owner)
            && !Verbs.KeepsNothing(target.Name)
            && call.Spot.Author.Owner.OwnerDefinition != target.Owner.Definition
            && code.MayRun(call.Spot);
    }

    private Site? Place(HandOff handOff)
    {
        var holders = Enumerable.Range(0, kept).Where(position => path.Fits(handOff.Call.Target.Owner, position));
        return holders.Select(position => new Site(handOff, position)).LastOrDefault();
    }
}
