using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Microsoft's container, which keeps singletons, scoped services and every disposable that it made.</summary>
internal sealed class DependencyInjection() : Library("container", "service kept by the container")
{
    private const LeakKind Kind = LeakKind.ContainerOwned;

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["Microsoft.Extensions.DependencyInjection."];

    /// <summary>
    /// Tells a library's object that is registered as a service, such as a cache, from the container's parts.
    /// </summary>
    public override bool EndsAt(KnownHeap heap, HeapType type) => heap.LibraryOf(type).IsNeutral && type.Shape switch
    {
        Shape.Plain => type.Name.Namespace is not ("System.Runtime.CompilerServices" or "System.Reflection.Emit"),
        Shape.Collection => type.Arguments.Any(argument => argument?.Origin == Party.User),
        _ => false,
    };

    public override Finding? Diagnose(Trail trail, int at)
    {
        // A singleton is meant to live on, like a static, so what it keeps in turn is not the container's doing.
        var passage = trail.PassageAt(at);
        var isTracked = passage.Follows("_disposables");
        if (at < trail.Last && (!isTracked || trail.IsItem(trail.Last)))
            return null;

        var (service, place) = (trail.Kept(at), trail.MemberPhrase(at));
        if (passage.Edges.Any(edge => IsDisposedScope(trail.Heap, edge.From)))
        {
            const string Advice = "let go of the scope too. It keeps its services even after it is disposed.";
            return trail.Blame(at, Kind, $"is a service of a disposed scope{place}", Advice);
        }

        if (!isTracked)
        {
            var advice = $"give the {service} a shorter lifetime, or dispose the scope that it was resolved from.";
            return trail.Blame(at, Kind, $"is a singleton or scoped service of the container{place}", advice);
        }

        return trail.Blame(
            at,
            Kind,
            $"is a disposable service, which the container{place} keeps until its scope is disposed",
            $"resolve the {service}, as a transient or scoped service, from a scope (CreateScope) and dispose that "
                + $"scope. Disposing the {service} itself does not release it.");
    }

    private static bool IsDisposedScope(HeapSnapshot heap, Node node) =>
        heap.TypeOf(node).Name.Simple == "ServiceProviderEngineScope" && heap.IsSet(node, "_disposed");
}
