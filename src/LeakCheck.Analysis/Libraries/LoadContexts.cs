using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Reflection objects, and the collectible load contexts that they keep loaded.</summary>
internal sealed class LoadContexts()
    : Library("loadcontext", "its load context"), IClaimsReferences, IHasSpecialSubjects, INamesTypes
{
    private const string ContextType = "System.Runtime.Loader.AssemblyLoadContext";
    private const string RuntimeType = "System.RuntimeType";

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["System.Reflection.", RuntimeType];

    /// <summary>Besides its target, a delegate refers only to what keeps its code loaded.</summary>
    public bool Claims(KnownHeap heap, Edge edge) => edge.Slot is Edge.Loader or Edge.LoadContext
        || (edge.Slot > 0 && heap.TypeOf(edge.From).Shape == Shape.Delegate && !Delegates.IsTarget(heap, edge));

    public string? NameOf(KnownHeap heap, HeapType type) => type.Name.Definition switch
    {
        "System.RuntimeType" => "Type",
        "System.Reflection.RuntimeAssembly" => "Assembly",
        "System.Reflection.RuntimeMethodInfo" => "MethodInfo",
        _ => null,
    };

    /// <summary>
    /// The runtime ties a context to its loader in native code: it holds the loader until unloading starts, and from
    /// then on holds the context until the loader is collected. Neither handle is anyone's fault, so they are replaced
    /// by a reference from the loader to the context.
    /// </summary>
    public void Prepare(HeapSnapshot heap, IEnumerable<Node> subjects)
    {
        var contexts = subjects.Where(node => heap.TypeOf(node).IsA(ContextType)).ToHashSet();
        if (contexts.Count == 0)
            return;

        var pairs = heap.Runtime.LoadContexts()
            .Select(pair => (Context: heap.Graph.Resolve(pair.Context), Loader: heap.Graph.Resolve(pair.Loader)))
            .Where(pair => pair.Loader.Exists && contexts.Contains(pair.Context));
        foreach (var (context, loader) in pairs.DistinctBy(pair => pair.Context))
        {
            heap.Graph.Attach(new Edge(loader, Edge.LoadContext, context));

            // One handle only: any other is the user's.
            var held = heap.Int32Field(context, RuntimeNames.LoadContextState) == 0 ? loader : context;
            var index = heap.Globals.FindIndex(root => root.Kind == RootKind.Handle && root.Node == held);
            if (index >= 0)
                heap.Globals.RemoveAt(index);
        }
    }

    /// <summary>
    /// Reflection objects lead to their context, to a collectible assembly's statics, or to their own data.
    /// </summary>
    public override Step Describe(Passage passage)
    {
        if (!passage.End.IsA(ContextType))
        {
            var isStatic = passage.Crosses(type => type.IsA(RuntimeNames.LoaderType));
            var text = isStatic ? "a static of its collectible assembly" : Internals.Inside(passage).Description;
            return passage.AsStep(text);
        }

        if (TypeBehind(passage.Heap, passage.Edges[0].From) is { } pinned)
            return passage.AsStep($"the load context of {pinned.Name.Display}");

        var isDelegate = passage.First.Shape == Shape.Delegate;
        if (!isDelegate || Delegates.MethodOf(passage.Heap, passage.Edges[0].From) is not { } method)
            return passage.AsStep();

        var step = passage.AsStep($"the load context of {method.Source.Display}");
        return step with { Method = method, Location = method.Code?.Start };
    }

    /// <summary>
    /// A context cannot unload while anything holds one of its objects or types, so that is the cause.
    /// </summary>
    public Finding? DiagnoseSubject(Trail trail, Func<Trail, Finding> diagnose)
    {
        var last = trail.Steps[^1];
        if (last.Library != this || !trail.Heap.TypeOf(last.Node).IsA(ContextType))
            return null;

        var inner = diagnose(new Trail(trail.Heap, trail.Root, trail.Steps[..^1]));
        var cause = Clause.It($"cannot unload while {Pin(trail)} is alive, and {inner.Cause.Say("that")}");
        return inner with { Kind = LeakKind.LoadContext, Cause = cause };
    }

    /// <summary>What of the plug-in's it is that keeps the context loaded.</summary>
    private static string Pin(Trail trail)
    {
        if (trail.Steps[^1].Method is { } method)
            return $"a delegate to its {method.Source.Display}";

        var (node, label) = (trail.Steps[^2].Node, trail.TypeAt(trail.Last - 1));
        if (TypeBehind(trail.Heap, node) is not { } type)
            return $"its {label}";

        var pinned = $"its type {type.Name.Display}";
        return trail.Heap.TypeOf(node).IsA(RuntimeType) ? pinned : $"a member of {pinned}";
    }

    /// <summary>The type that a <c>Type</c> stands for or that declares a member; null for any other object.</summary>
    private static HeapType? TypeBehind(HeapSnapshot heap, Node node)
    {
        if (!heap.TypeOf(node).IsA("System.Reflection.MemberInfo"))
            return null;

        var type = heap.TypeOf(node).IsA(RuntimeType) ? node : heap.ObjectField(node, RuntimeNames.DeclaringType);
        var handle = heap.WordField(type, RuntimeNames.TypeHandle);

        // The handle of a pointer or of a type parameter has a low bit set, and is no method table.
        return handle != 0 && handle % 8 == 0 ? heap.Runtime.TypeAt(handle) : null;
    }
}
