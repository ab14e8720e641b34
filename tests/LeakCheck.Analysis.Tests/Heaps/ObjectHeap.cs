using System.Reflection;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Libraries;
using LeakCheck.Analysis.Questions;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tests.Heaps;

/// <summary>
/// A heap made of real objects by reflection, so that a rule meets the real library without a second process. Its roots
/// are the statics of some types. The test's variables are no part of it.
/// </summary>
internal sealed class ObjectHeap
{
    private const BindingFlags Statics = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly ReflectedTypes types = new(AllLibraries.Catalog);
    private readonly HeapWriter memory;
    private readonly ReflectedRuntime runtime;
    private readonly ulong statics;

    /// <param name="owners">The types whose static fields are the roots.</param>
    public ObjectHeap(params IEnumerable<Type> owners)
    {
        memory = new HeapWriter(types);
        runtime = new ReflectedRuntime(types, memory);

        var fields = owners.SelectMany(type => type.GetFields(Statics)).Where(IsRoot).ToList();
        statics = CopyWithTimersStill([.. fields.Select(field => field.GetValue(null))]);
        for (var index = 0; index < fields.Count; index++)
        {
            var field = new StaticField(types[fields[index].DeclaringType!], fields[index].Name, IsPerThread: false);
            runtime.Statics[statics + 16 + (8 * (ulong)index)] = field;
        }
    }

    /// <summary>The class whose static holds every scheduled timer.</summary>
    public static Type TimerQueue { get; } = typeof(Timer).Assembly.GetType(RuntimeNames.TimerQueueType)!;

    public SubjectHandle HandleOf(object subject, string? name = null) => new(memory.Add(subject), name);

    public Answer Ask(HeapQuery query)
    {
        using var workspace = new Workspace();
        var snapshot = Snapshot(workspace);
        snapshot.WeakHandles.AddRange(query.Subjects.Select(subject => subject.Handle));
        return Judge.Answer(snapshot, query);
    }

    public HeapSnapshot Snapshot(Workspace workspace)
    {
        var image = new HeapImage([memory.Segment], workspace.Heap, memory.Read);
        var graph = new HeapGraph(image, table => types[table], _ => 0);
        foreach (var (key, value) in memory.WeakEntries)
            graph.Attach(new Edge(graph.Resolve(key), Edge.Dependent, graph.Resolve(value)));

        var finder = new ObjectFinder(graph, new Dictionary<ulong, ulong>(), 0);
        var snapshot = new HeapSnapshot(graph, runtime, workspace, finder);
        snapshot.Globals.Add(new Root(RootKind.Statics, graph.Resolve(statics)));
        return snapshot;
    }

    private static bool IsRoot(FieldInfo field) => !field.IsLiteral && !field.FieldType.IsPrimitive
        && !field.IsDefined(typeof(ThreadStaticAttribute), inherit: false);

    /// <summary>The runner's timers move between the lists that hold the test's, which would derail a copy.</summary>
    private ulong CopyWithTimersStill(object?[] roots)
    {
        var queues = (object[])TimerQueue.GetProperty("Instances", Statics)!.GetValue(null)!;
        var guard = ReflectedType.FieldsOf(TimerQueue).Single(field => field.FieldType.Name == nameof(Lock));
        var locks = queues.Select(guard.GetValue).Cast<Lock>().ToArray();
        Array.ForEach(locks, each => each.Enter());
        try
        {
            return memory.Add(roots);
        }
        finally
        {
            Array.ForEach(locks, each => each.Exit());
        }
    }
}
