using LeakCheck.Analysis.Flow;

namespace LeakCheck.Analysis.Advice;

/// <summary>Finds among a holder's methods the one that undoes a call, by its name and its parameters.</summary>
internal sealed class Counterparts(PublicApi api, Site site, List<MemberUse> offered)
{
    private const int MostCandidates = 3;

    private readonly MemberUse target = site.Target;
    private readonly TypeUse result = site.Call.Result.Type.Awaited;

    /// <summary>The names that undo another method. A verb alone, such as <c>Remove</c>, may undo several.</summary>
    private HashSet<string> SpokenFor => field ??=
    [
        .. offered.Select(method => method.Name).Where(name => name != target.Name)
            .SelectMany(name => Verbs.Counterparts(name).Except(Verbs.BareCounterparts(name))),
    ];

    public MemberUse? Find()
    {
        var byName = offered.ToLookup(method => Verbs.WithoutAsync(method.Name));
        var names = Verbs.Counterparts(target.Name).SelectMany(name => new[] { name, $"{name}s" });
        var named = names.SelectMany(name => byName[name].OrderByDescending(TakesWhatItGave));
        var bare = Verbs.BareCounterparts(target.Name).SelectMany(name => byName[name]).Where(TakesTheSame);
        var typed = offered.Where(method => Verbs.Endings.Any(verb => Verbs.Begins(method.Name, verb)))
            .Where(method => !SpokenFor.Contains(method.Name));
        var opposite = offered.Where(method => Verbs.IsOpposite(target.Name, method.Name)).Where(TakesTheSame);
        var guessed = bare.Concat(typed.Where(TakesWhatItGave)).Concat(opposite);
        return named.Concat(guessed).Where(IsBeside).FirstOrDefault(CanReach);

        // An interface of the platform's that the holder also has is about other contents.
        bool IsBeside(MemberUse undo) => !undo.Owner.IsCollection || target.Owner.IsCollection;

        // To empty an object that is not on the path may leave the path as it is.
        bool CanReach(MemberUse undo) => undo.Name != "Clear" || site.Position is not null;
    }

    /// <summary>Methods with the right verb that undo no other, as <c>UnregisterAll</c> may be.</summary>
    public List<string> Candidates()
    {
        var verbs = Verbs.BareCounterparts(target.Name).Take(1).ToList();
        var names = offered.Where(method => method.Owner.IsCollection == target.Owner.IsCollection)
            .Select(method => method.Name)
            .Where(name => verbs.Count > 0 && verbs.Append("Remove").Any(verb => Verbs.Begins(name, verb)));
        return [.. names.Except(SpokenFor).Take(MostCandidates)];
    }

    /// <summary>The parameters of a method, besides what it is an extension of.</summary>
    private IEnumerable<TypeUse> Taken(MemberUse method) => method.Parameters.Skip(api.IsExtension(method) ? 1 : 0);

    private bool TakesTheSame(MemberUse undo) => Taken(undo).Any(type => type.IsAnything || TakesWhatItGave(undo)
        || Taken(target).Any(given => given.Definition == type.Definition));

    private bool TakesWhatItGave(MemberUse undo) => Taken(undo).Any(type =>
        !type.IsPlain && !type.IsAnything && type.Definition != "System.Threading.CancellationToken"
        && (type.Definition == result.Definition || Taken(target).Any(given => given.Definition == type.Definition)));
}
