using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Flow;

/// <summary>
/// The members that some code can come to run. A lambda counts as part of the member that it is written in, and a
/// call that may be virtual reaches every virtual member of its name.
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

    /// <summary>Leads from a member to what it calls, and from a bare name to its virtual members.</summary>
    public static ILookup<string, string> GraphOf(IReadOnlyDictionary<MethodCode, List<MemberUse>> mentions) => mentions
        .SelectMany(entry => LinksOf(entry.Key, entry.Value))
        .Distinct()
        .ToLookup(link => link.From, link => link.To);

    public bool Contains(MethodName member) => reached.Contains(KeyOf(member));

    private static IEnumerable<(string From, string To)> LinksOf(MethodCode method, List<MemberUse> callees)
    {
        var author = Spot.AuthorOf(method);
        var key = KeyOf(author);
        var links = callees.SelectMany(KeysOf).Select(callee => (key, callee));
        return MayBeVirtual(method, author) ? links.Append((author.Member.Split('.')[^1], key)) : links;
    }

    /// <summary>A lambda or a state machine goes by the member that it is written in, if that can be found.</summary>
    private static bool MayBeVirtual(MethodCode method, MethodName author)
    {
        if (method.Name == author.Member)
            return method.IsVirtual;

        var members = method.Type.Owner.Methods.Where(member => member.Name == author.Member).ToList();
        return members.Count == 0 || members.Exists(member => member.IsVirtual);
    }

    private static string[] KeysOf(MemberUse callee)
    {
        var named = KeyOf(MethodName.Parse(callee.Owner.Name, callee.Name));
        return callee is { MayBeVirtual: true, HasThis: true, IsConstructor: false } ? [named, callee.Name] : [named];
    }

    private static string KeyOf(MethodName member) => MemberUse.KeyOf(member.Owner.OwnerDefinition, member.Member);
}
