using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Names an object's type as its user knows it, which for a library's private class is what it stands for.</summary>
internal static class TypeLabels
{
    /// <summary>The target of the callbacks that LeakCheck hands out. A trace shows the delegate in its place.</summary>
    public const string CallbackTarget = "LeakCheck.Callbacks.CallbackTarget";

    private static readonly (string Part, string Label)[] Promises =
        [("DelayPromise", "Task.Delay"), ("WhenAny", "Task.WhenAny"), ("CompleteOnInvokePromise", "Task.WhenAny"), ("WhenAllPromise", "Task.WhenAll")];

    /// <summary>The type of an object under check, which is never left out.</summary>
    public static string OfSubject(Snapshot heap, int node) => heap.TypeOf(node) switch
    {
        { Shape: Shape.Closure } type => $"closure in {type.Name.Owner}",
        { Shape: Shape.AsyncMethod or Shape.Iterator } type => $"{MethodName.Parse(type.Name, "MoveNext").Display} state",
        var type => Of(heap, type) ?? type.Name.Display,
    };

    /// <summary>Returns null for a type that the compiler or a library made for itself.</summary>
    public static string? Of(Snapshot heap, HeapType type)
    {
        var name = type.Name;
        if (type.Shape is Shape.Closure or Shape.AsyncMethod or Shape.Iterator)
            return null;
        if (name.Namespace == "Castle.Proxies")
            return Proxied(heap, type) ?? "proxy";
        if (type.Origin != Origin.Library || type.IsArray)
            return name.Display;
        if (type.Shape is Shape.Task or Shape.AsyncBox)
            return Array.Find(Promises, promise => name.Simple.Contains(promise.Part, StringComparison.Ordinal)).Label ?? (name.Simple == "Task" ? name.Display : "Task");
        if (type.IsA("System.Threading.CancellationTokenSource"))
            return name.Simple.StartsWith("Linked", StringComparison.Ordinal) ? "linked CancellationTokenSource" : "CancellationTokenSource";
        return name.Definition switch
        {
            "System.Threading.TimerQueue" or "System.Threading.TimerQueueTimer" => null,
            "System.RuntimeType" => "Type",
            "System.Reflection.RuntimeAssembly" => "Assembly",
            "System.Reflection.RuntimeMethodInfo" => "MethodInfo",
            _ when name.Namespace == "System.Linq" && name.Simple.Contains("Iterator", StringComparison.Ordinal) => "LINQ query",
            _ => type.Code?.Enclosing is null ? name.Display : null,
        };
    }

    /// <summary>The class or interface that a generated proxy stands in for.</summary>
    public static string? Proxied(Snapshot heap, HeapType type) =>
        (type.Base?.Origin == Origin.User ? type.Base : null)?.Name.Display
        ?? heap.Runtime.InterfacesOf(type).Where(face => Mechanism.Of(face).IsNeutral).OrderBy(face => face.Origin).FirstOrDefault()?.Name.Display;
}
