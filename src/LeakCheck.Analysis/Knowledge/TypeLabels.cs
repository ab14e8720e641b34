using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>Names an object's type as its user knows it: a library's private class by what it stands for.</summary>
internal static class TypeLabels
{
    /// <summary>
    /// The target of the callbacks that LeakCheck hands out. A trace shows the delegate in its place.
    /// </summary>
    public const string CallbackTarget = "LeakCheck.Callbacks.CallbackTarget";

    /// <summary>The type of an object under check, which is never left out.</summary>
    public static string OfSubject(KnownHeap heap, Node node) => heap.TypeOf(node) switch
    {
        { Shape: Shape.Closure } type => $"closure in {type.Name.Owner}",
        { Shape: Shape.AsyncMethod or Shape.Iterator } => $"{StateMachine.In(heap, node)!.Body.Source.Display} state",
        var type => Of(heap, type) ?? type.Name.Display,
    };

    /// <summary>Returns null for a type that the compiler or a library made for itself.</summary>
    public static string? Of(KnownHeap heap, HeapType type)
    {
        if (type.IsCompilerMade && !RuntimeAsync.IsContinuation(type))
            return null;
        if (type.Origin != Party.Library || type.IsArray)
            return type.Name.Display;

        var names = heap.Libraries<INamesTypes>().Select(library => library.NameOf(heap, type));
        if (names.FirstOrDefault(name => name is not null) is { } label)
            return label.Length == 0 ? null : label;

        return type.Code?.Enclosing is null ? type.Name.Display : null;
    }
}
