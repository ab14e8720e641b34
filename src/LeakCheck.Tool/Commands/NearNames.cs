namespace LeakCheck.Tool.Commands;

/// <summary>Holds a name that someone typed against the classes that a process has.</summary>
internal sealed class NearNames(string typed, IReadOnlyList<TypeName> classes)
{
    private const int Most = 5;
    private const int Far = int.MaxValue;

    private readonly MemberPattern? pattern = MemberPattern.Parse(typed.TrimEnd('[', ']', ',') + ".any");

    /// <summary>Whether the name is right as it stands.</summary>
    public bool IsKnown => classes.Any(name => name.Display == typed || pattern?.NamesType(name) == true);

    /// <summary>The full names that were most likely meant. The user's classes come before the platform's.</summary>
    public List<string> Suggest()
    {
        var wanted = (pattern?.Type ?? typed).Split('.')[^1].Split('`')[0].ToUpperInvariant();
        var near = classes.Select(name => (Name: name, Distance: Distance(wanted, name.Simple.ToUpperInvariant())))
            .Where(each => each.Distance != Far)
            .OrderBy(each => each.Distance > 0)
            .ThenBy(each => each.Name.Namespace.Split('.')[0] is "System" or "Microsoft" or "Internal")
            .ThenBy(each => each.Distance)
            .ThenBy(each => each.Name.Definition, StringComparer.Ordinal);
        return [.. near.Select(each => each.Name.Definition).Distinct().Take(Most)];
    }

    /// <summary>A slip of the fingers is nearer than a part of a longer name.</summary>
    private static int Distance(string wanted, string name)
    {
        var slips = Math.Clamp(wanted.Length / 4, 1, 3);
        var edits = Math.Abs(wanted.Length - name.Length) <= slips ? Edits(wanted, name) : Far;
        if (edits <= slips)
            return edits;

        var isPart = wanted.Length >= 4 && name.Contains(wanted, StringComparison.Ordinal);
        return isPart ? slips + name.Length - wanted.Length : Far;
    }

    /// <summary>How many letters must be added, dropped, changed, or swapped with their neighbour.</summary>
    private static int Edits(string from, string to)
    {
        var cost = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
                cost[i, j] = i == 0 || j == 0 ? i + j : Cheapest(i, j);
        }

        return cost[from.Length, to.Length];

        int Cheapest(int i, int j)
        {
            var change = cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
            var best = Math.Min(change, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
            var isSwap = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
            return isSwap ? Math.Min(best, cost[i - 2, j - 2] + 1) : best;
        }
    }
}
