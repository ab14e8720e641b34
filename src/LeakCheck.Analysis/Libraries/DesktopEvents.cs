using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The static events of <c>SystemEvents</c> and of Windows Forms, which no field is named after.</summary>
internal sealed class DesktopEvents() : Library("desktop event", "static event"), IAdvises
{
    private const string SystemEvents = "Microsoft.Win32.SystemEvents";
    private const string Application = "System.Windows.Forms.Application";

    /// <summary>Windows Forms keeps these for each thread.</summary>
    private static readonly (string Field, string Event)[] OfThread =
    [
        ("_idleHandler", "Idle"),
        ("_enterModalHandler", "EnterThreadModal"),
        ("_leaveModalHandler", "LeaveThreadModal"),
        ("_threadExceptionHandler", "ThreadException"),
    ];

    public Finding? Advise(Trail trail)
    {
        var hop = Hop.Culprit(trail, hop => hop.Is(SystemEvents, "s_handlers") || ThreadEvent(hop) is not null);
        if (hop is null || hop.Handler is not { Owner.IsUsers: true })
            return null;

        var (type, name) = hop.Is(SystemEvents) ? (SystemEvents, SystemEvent(hop)) : (Application, ThreadEvent(hop));
        if (name is null)
            return null;

        var owner = TypeName.Parse(type);
        var finding = hop.BlameEvent(LeakKind.StaticEvent, $"{Id} {type}.{name}", $"{owner.Display}.{name}");
        return finding with { Calls = [$"add_{name}"], Cut = 0, KnownAs = new PublicMember([owner], name) };
    }

    private static string? ThreadEvent(Hop hop) =>
        Array.Find(OfThread, entry => hop.Is($"{Application}.ThreadContext", entry.Field)).Event;

    /// <summary>Each event's handlers are under a key in a static such as <c>s_onTimeChangedEvent</c>.</summary>
    private static string? SystemEvent(Hop hop)
    {
        var entry = hop.Later.FirstOrDefault(later => later.Is("System.Collections.Generic.Dictionary.Entry", "value"));
        var key = entry?.ObjectBeside("key") ?? Node.None;
        var field = key.Exists ? StaticRoots.Holding(hop.Heap, key) : null;
        return field?.Name is ['s', '_', 'o', 'n', .. var name, 'E', 'v', 'e', 'n', 't']
            ? field.Owner.Code?.EventStoredIn(name)
            : null;
    }
}
