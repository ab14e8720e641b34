using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>
/// The windows of Avalonia, WPF and Windows Forms. Until one is closed, its framework holds it and each of its controls
/// in many ways, which are all one cause.
/// </summary>
internal sealed class OpenWindows() : Library("window", "open window"), IAdvises
{
    private const string Avalonia = "Avalonia.Controls.Window";
    private const string Wpf = "System.Windows.Window";
    private const string Forms = "System.Windows.Forms.Form";

    /// <summary>The bit of a Windows Forms control's state that is set while it has a native window.</summary>
    private const int Created = 1;
    private const int DeepestTree = 1000;

    private static readonly string[] Lists = ["Avalonia.Controls.ItemsControl", "System.Windows.Controls.ItemsControl"];

    private static readonly (string Type, string Field)[] Parents =
    [
        ("Avalonia.Visual", "_visualParent"),
        ("Avalonia.StyledElement", "Parent"),
        ("System.Windows.Media.Visual", "_parent"),
        ("System.Windows.FrameworkElement", "_parent"),
        ("System.Windows.Forms.Control", "_parent"),
    ];

    public Finding? Advise(Trail trail)
    {
        var heap = trail.Heap;
        var inside = Hop.All(trail).Where(hop => Around(heap, hop.To).Exists).ToList();
        if (inside.Count == 0)
            return null;

        var (last, window) = (inside[^1], Around(heap, inside[^1].To));
        var exit = last.Later.FirstOrDefault();
        var holder = Statics.OfUser(heap, window);
        if (exit is null ? IsHeldFromOutside(last) : HasBetterCulprit(exit, livesOn: holder is not null))
            return null;

        var finding = Blame(exit ?? last, window, holder, exit is null ? Removal(last, window) : Clearing(exit));
        var isRecycled = exit is not null && ListAround(exit)?.IsA(Lists[0]) == true;
        return isRecycled ? finding with { Advice = $"{finding.Advice} Also {RecycledItems.Advice}" } : finding;
    }

    /// <summary>The window that an object is, or is a control of, if that window is open; or none.</summary>
    public static Node Around(HeapSnapshot heap, Node node)
    {
        var window = Ancestry(heap, node).FirstOrDefault(ancestor => IsWindow(heap.TypeOf(ancestor)));
        return window.Exists && IsOpen(heap, window) ? window : Node.None;
    }

    public static bool IsClosed(HeapSnapshot heap, Node node) => IsWindow(heap.TypeOf(node)) && !IsOpen(heap, node);

    private static bool IsWindow(HeapType type) => type.IsA(Avalonia) || type.IsA(Wpf) || type.IsA(Forms);

    private static bool IsOpen(HeapSnapshot heap, Node window) => heap.TypeOf(window) switch
    {
        { } type when type.IsA(Avalonia) => heap.ObjectField(window, "<PlatformImpl>k__BackingField").Exists,
        { } type when type.IsA(Wpf) => (Declared(heap, window, Wpf, "_disposed") & 0xFF) == 0,
        _ => (Declared(heap, window, "System.Windows.Forms.Control", "_state") & Created) == Created,
    };

    /// <summary>The user's window may have a field of the same name.</summary>
    private static int? Declared(HeapSnapshot heap, Node node, string owner, string name) =>
        FieldOf(heap.TypeOf(node), owner, name) is { } field ? heap.Graph.Int32At(node, 8 + field.Offset) : null;

    private static HeapField? FieldOf(HeapType type, string owner, string name) => type.IsA(owner)
        ? type.Fields.FirstOrDefault(field => field.SourceName == name && field.Owner.Name.Definition == owner)
        : null;

    private static IEnumerable<Node> Ancestry(HeapSnapshot heap, Node node)
    {
        for (var depth = 0; node.Exists && depth < DeepestTree; depth++)
        {
            yield return node;
            node = ParentOf(heap, node);
        }
    }

    private static Node ParentOf(HeapSnapshot heap, Node node) => Parents
        .Select(parent => FieldOf(heap.TypeOf(node), parent.Type, parent.Field))
        .OfType<HeapField>()
        .Select(field => heap.Graph.Resolve(heap.Graph.Word(node, 1 + (field.Offset / 8))))
        .FirstOrDefault(parent => parent.Exists);

    /// <summary>Whether the subject is held by a reference that closing its window would leave in place.</summary>
    private static bool IsHeldFromOutside(Hop last)
    {
        var isFromInside = last.Earlier.Reverse()
            .TakeWhile(hop => !hop.LeavesDispatcher)
            .Any(hop => Around(hop.Heap, hop.To).Exists);
        return !isFromInside && (last.IsHeldByUser || last.Earlier.Any(PropertyDescriptors.IsHandlerTable));
    }

    /// <summary>A handler is the culprit on any window, and so is the user's field on one that lives on.</summary>
    private static bool HasBetterCulprit(Hop exit, bool livesOn)
    {
        var rest = exit.Later.Prepend(exit).ToList();
        return !exit.IsNearest
            || exit.IsUsersSubscription(exit.Step)
            || (exit.Trail.Steps[exit.Step].Role == Role.Event && rest.Exists(IsObserver))
            || rest.Exists(hop => hop.LeavesDispatcher)
            || rest.Exists(PropertyDescriptors.IsHandlerTable)
            || rest.Exists(hop => RoutedEvents.IsHandlerTable(hop) && hop.Handler is { Owner.IsUsers: true })
            || (livesOn && (exit.IsUsersOwn || OwnsValueElsewhere(exit)));
    }

    private static bool IsObserver(Hop hop) =>
        hop.Heap.Runtime.InterfacesOf(hop.Heap.TypeOf(hop.To)).Any(face => face.Name.Definition == "System.IObserver");

    /// <summary>A key binding or the like is no control, and <see cref="PropertyValues"/> says more about it.</summary>
    private static bool OwnsValueElsewhere(Hop exit) => exit.Later.LastOrDefault(PropertyValues.IsValue) is { } value
        && PropertyValues.LocalValue(value) is ({ Exists: true } owner, not null)
        && !Around(exit.Heap, owner).Exists;

    private static string? Removal(Hop last, Node window) =>
        last.To == window ? null : $"remove the {last.Kept} from its parent";

    /// <summary>A list sets the properties of the controls that it makes for its items.</summary>
    private static HeapType? ListAround(Hop exit) => exit.IsUsersOwn
        ? null
        : Ancestry(exit.Heap, exit.From).Select(exit.Heap.TypeOf).FirstOrDefault(type => Lists.Any(type.IsA));

    private static string Clearing(Hop exit)
    {
        if (ListAround(exit) is { } list)
            return $"take the {exit.Kept} out of the {list.Name.Display}";

        var value = exit.Later.FirstOrDefault(PropertyValues.IsValue);
        if (value is not null && PropertyValues.LocalValue(value) is ({ Exists: true } owner, { } name))
            return $"set {exit.Heap.TypeOf(owner).Name.Display}.{name} to null";

        return exit.IsUsersOwn
            ? $"make {exit.Trail.Steps[exit.Step].Reference} let go of the {exit.Kept}"
            : $"take the {exit.Kept} out of its controls";
    }

    /// <param name="hop">The reference that leaves the window's controls, or the last one.</param>
    /// <param name="window">The window.</param>
    /// <param name="holder">The user's static that holds it, if any.</param>
    /// <param name="otherwise">The fix that leaves it open, or null if it is the subject.</param>
    private Finding Blame(Hop hop, Node window, StaticField? holder, string? otherwise)
    {
        var type = hop.Heap.TypeOf(window).Name;
        var (predicate, advice) = (otherwise, holder) switch
        {
            (null, _) => ("is a window that was never closed", "call Close. To hide a window does not release it."),
            (_, null) => (
                $"is in use by a {type.Display} that was never closed",
                $"call Close on that window. If it is meant to stay open, {otherwise} {hop.WhenDone}."),
            _ => ($"is still in use by the open {type.Display} in {holder.Display}", $"{otherwise} {hop.WhenDone}."),
        };
        var finding = hop.Blame(LeakKind.StaticCollection, Id, predicate, advice);
        return finding with
        {
            Key = $"{Id} {type.Definition}",
            Blamed = $"open {type.Display}",
            Calls = holder is null ? ["Show", "ShowDialog"] : [],
            Cut = hop.IsHeldByUser ? hop.Step : 0,
            CutText = hop.IsUsersOwn ? null : $"an open {type.Display}",
        };
    }
}
