using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Arrays, the runtime's collections, caches and channels.</summary>
internal sealed class Collections() : Library("item", "item"), IHasLinkedList
{
    private const string ChannelWait = "System.Threading.Channels.AsyncOperation";

    public override bool IsNeutral => true;

    public override bool IsCollection => true;

    public string EntryType => "System.Collections.Generic.LinkedListNode";

    public string ListType => "System.Collections.Generic.LinkedList";

    protected override IReadOnlyList<string> TypePrefixes { get; } =
        ["Microsoft.Extensions.Caching.Memory.", "System.Threading.Channels.", "System.Runtime.Caching."];

    public override bool Owns(HeapType type) => type.Shape is Shape.Array or Shape.Collection || base.Owns(type);

    /// <summary>An item that is a library's object is a step of its own.</summary>
    public override bool Absorbs(Library inner) => inner == this;

    public override Step Describe(Passage passage) =>
        passage.AsStep(passage.Crosses(type => type.IsA(ChannelWait)) ? "waiting reader or writer" : Item(passage));

    private static string Item(Passage passage)
    {
        var heap = passage.Heap;
        var fields = heap.FieldsOf(passage.Edges.LastOrDefault(edge => heap.TypeOf(edge.From).Shape != Shape.Delegate));
        var part = fields.Exists(IsKey) ? "key of an entry" : "value of an entry";
        var item = passage.First.Lineage().Any(IsDictionary) ? part : "item";

        var members = fields.FindAll(field => field.Owner.Origin == Party.User).ConvertAll(field => field.SourceName);
        return members.Count == 0 ? item : $"{item}, in its {string.Join('.', members)}";
    }

    /// <summary>An array is named after its items, and a class of the user's can be called anything.</summary>
    private static bool IsDictionary(HeapType type) => !type.IsArray && type.Origin != Party.User
        && (type.Name.Simple.Contains("Dictionary", StringComparison.Ordinal)
            || type.Name.Simple is "Hashtable" or "SortedList" or "MemoryCache");

    private static bool IsKey(HeapField field) => field.Owner.Origin != Party.User
        && field.SourceName.TrimStart('_').Equals("key", StringComparison.OrdinalIgnoreCase);
}
