namespace LeakCheck.Analysis.Advice;

/// <summary>
/// The conventions by which .NET's methods are named. A name only suggests: a counterpart is advised only if the
/// public API has it, and only for a call that the heap has shown to hold the object.
/// </summary>
internal static class Verbs
{
    /// <summary>What ends the thing that it is called on or is given.</summary>
    public static readonly string[] Endings =
    [
        "Unsubscribe", "Unregister", "Deregister", "Detach", "Release", "Remove", "Cancel", "Stop", "Close", "Delete",
        "Unschedule", "Return",
    ];

    private static readonly string[] Removals =
        ["Remove", "TryRemove", "Delete", "Retract", "Evict", "Forget", "Discard", "Drop", "Invalidate", "Clear"];

    private static readonly string[] Stops = ["Stop", "Shutdown", "Close", "End", "Cancel"];

    private static readonly (string Verb, string[] Undone)[] Pairs =
    [
        ("GetOrAdd", Removals), ("GetOrCreate", Removals), ("GetOrSet", Removals), ("AddOrUpdate", Removals),
        ("TryAdd", Removals), ("Add", Removals), ("Insert", Removals), ("Put", Removals), ("Store", Removals),
        ("set_Item", Removals), ("Set", Removals), ("Append", Removals),
        ("Register", ["Unregister", "UnRegister", "Deregister", "Remove"]), ("Subscribe", ["Unsubscribe"]),
        ("Attach", ["Detach"]), ("Connect", ["Disconnect"]), ("Enable", ["Disable"]), ("On", ["Off", "Remove"]),
        ("Schedule", ["Delete", "Unschedule", "Cancel", "Remove"]), ("Push", ["Pop"]), ("Rent", ["Return"]),
        ("Enqueue", ["Remove", "Dequeue", "TryDequeue"]), ("Resolve", ["Release"]), ("Get", ["Release"]),
        ("Start", Stops), ("Run", Stops), ("Begin", Stops), ("Listen", Stops), ("Show", ["Close"]), ("Open", ["Close"]),
    ];

    private static readonly string[] Questions =
    [
        "get_", "remove_", "op_", "Contains", "IndexOf", "Is", "Has", "Equals", "TryGet", "ToString", "Dispose",
        "Invoke", "GetEnumerator", .. Removals, .. Endings.Where(verb => verb != "Return"),
    ];

    /// <summary>What was added last may no longer be, so <c>RemoveLast</c> does not undo <c>AddLast</c>.</summary>
    private static readonly string[] Places = ["First", "Last", "Before", "After", "At"];

    private static readonly string[] Scopes = ["Scope", "Container"];

    private static readonly string[] Switches = ["Enabled", "IsEnabled", "EnableRaisingEvents", "IsOpen", "Visible"];

    public static bool KeepsNothing(string method) => Array.Exists(Questions, verb => Begins(method, verb));

    /// <summary>Whether a method makes a shorter-lived part of a container.</summary>
    public static bool MakesScope(string method) => !Begins(method, "get_")
        && Array.Exists(Scopes, noun => method.EndsWith(noun, StringComparison.Ordinal));

    /// <summary>The same for a method that cannot be making the container itself.</summary>
    public static bool OpensScope(string method) =>
        MakesScope(method) && method.EndsWith("Scope", StringComparison.Ordinal);

    public static bool Starts(string method) => BareCounterparts(method) == Stops;

    /// <summary>Whether a property starts and stops its object.</summary>
    public static bool IsSwitch(string? property) => Switches.Contains(property);

    /// <summary>Whether a method puts something into a collection.</summary>
    public static bool Fills(string method) => Begins(method, "Write") || Begins(method, "TryWrite")
        || Array.Exists(Pairs, pair => Begins(method, pair.Verb) && pair.Undone is ["Remove" or "Pop", ..]);

    /// <summary>The names that a method's counterpart may have, the likeliest first.</summary>
    public static IEnumerable<string> Counterparts(string method)
    {
        var name = WithoutAsync(method);
        var lower = char.ToLowerInvariant(name[0]) + name[1..];
        var (verb, undone) = Array.Find(Pairs, pair => Begins(name, pair.Verb));
        var noun = undone is null || Places.Contains(name[verb.Length..]) ? "" : name[verb.Length..];
        var paired = undone?.Select(other => other + noun) ?? [];
        return paired.Concat(["Un" + lower, "Un" + name, "De" + lower, "Dis" + lower]);
    }

    /// <summary>The same without the method's noun, as <c>Remove</c> is for <c>AddRange</c>.</summary>
    public static IEnumerable<string> BareCounterparts(string method) =>
        Array.Find(Pairs, pair => Begins(method, pair.Verb)).Undone ?? [];

    /// <summary>Whether one verb is the other with "Un", whatever nouns follow them.</summary>
    public static bool IsOpposite(string method, string other)
    {
        var verb = method[..(1 + method.Skip(1).TakeWhile(char.IsLower).Count())];
        return Begins(other, $"Un{char.ToLowerInvariant(verb[0])}{verb[1..]}");
    }

    public static string WithoutAsync(string method) =>
        method.Length > 5 && method.EndsWith("Async", StringComparison.Ordinal) ? method[..^5] : method;

    /// <summary>Whether a name begins with a whole word.</summary>
    public static bool Begins(string name, string word) => name.StartsWith(word, StringComparison.Ordinal)
        && (name.Length == word.Length || word[^1] == '_' || !char.IsLower(name[word.Length]));
}
