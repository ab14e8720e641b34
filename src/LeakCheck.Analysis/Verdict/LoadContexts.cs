using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// The runtime ties a collectible load context to its loader in native code: it holds the loader until unloading
/// starts, and from then on holds the context until the loader is collected. Neither handle is anyone's fault, so for a
/// context under check they are replaced by what they amount to, a reference from the loader to the context.
/// </summary>
internal static class LoadContexts
{
    public const string ContextType = "System.Runtime.Loader.AssemblyLoadContext";

    public static void Link(Snapshot heap, IEnumerable<int> subjects)
    {
        var contexts = subjects.Where(node => heap.TypeOf(node).IsA(ContextType)).ToHashSet();
        if (contexts.Count == 0)
            return;

        foreach (var (contextAddress, loaderAddress) in heap.Runtime.LoadContexts())
        {
            var (context, loader) = (heap.Graph.Resolve(contextAddress), heap.Graph.Resolve(loaderAddress));
            if (loader == 0 || !contexts.Remove(context))
                continue;

            heap.Graph.Attach(new Edge(loader, Edge.LoadContext, context));

            // One handle only: any other is the user's.
            var held = heap.Int32Field(context, "_state") == 0 ? loader : context;
            if (heap.Globals.FindIndex(root => root.Kind == RootKind.Handle && root.Node == held) is var index and >= 0)
                heap.Globals.RemoveAt(index);
        }
    }
}
