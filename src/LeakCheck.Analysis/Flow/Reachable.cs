using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Flow;

/// <summary>
/// The members that some code can come to run. A lambda counts as part of the member that it is written in, and a
/// virtual call reaches every member of its name.
/// </summary>
internal sealed class Reachable
{
    private readonly HashSet<string> reached = [];

    private Reachable()
    {
    }

    public static Reachable From(IEnumerable<MethodName> starts, IReadOnlyList<ModuleFlow> modules)
    {
        var reach = new Reachable();
        var queue = new Queue<string>(starts.Select(KeyOf));
        while (queue.TryDequeue(out var key))
        {
            var isNew = reach.reached.Add(key);
            foreach (var callee in isNew ? modules.SelectMany(module => module.Graph[key]) : [])
                queue.Enqueue(callee);
        }

        return reach;
    }

    /// <summary>Leads from a member to what it calls, and from a bare name to the members that have it.</summary>
    public static ILookup<string, string> GraphOf(IReadOnlyDictionary<MethodCode, List<MemberUse>> mentions) => mentions
        .SelectMany(entry => LinksOf(Spot.AuthorOf(entry.Key), entry.Value))
        .Distinct()
        .ToLookup(link => link.From, link => link.To);

    public bool Contains(MethodName member) => reached.Contains(KeyOf(member));

    private static IEnumerable<(string From, string To)> LinksOf(MethodName author, List<MemberUse> callees)
    {
        var key = KeyOf(author);
        return callees.Select(callee => (key, KeyOf(callee))).Append((author.Member.Split('.')[^1], key));
    }

    private static string KeyOf(MemberUse callee)
    {
        var isVirtual = callee is { MayBeVirtual: true, HasThis: true, IsConstructor: false };
        return isVirtual ? callee.Name : KeyOf(MethodName.Parse(callee.Owner.Name, callee.Name));
    }

    private static string KeyOf(MethodName member) => MemberUse.KeyOf(member.Owner.OwnerDefinition, member.Member);
}
