using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Libraries;

/// <summary>What the statics of the process say about an object beside a path.</summary>
internal static class Statics
{
    /// <summary>An object in a static field that passes <paramref name="test"/>, or none.</summary>
    public static Node Find(HeapSnapshot heap, Func<Node, bool> test) => heap.Globals
        .Where(root => root.Kind == RootKind.Statics)
        .SelectMany(root => heap.Graph.StoredEdgesOf(root.Node))
        .Select(edge => edge.To)
        .FirstOrDefault(test);

    /// <summary>A static of the user's that holds an object, which is then meant to live on; or null.</summary>
    public static StaticField? OfUser(HeapSnapshot heap, Node node) =>
        StaticRoots.Where(heap, held => held == node).FirstOrDefault(field => field.Owner.IsUsers);
}
