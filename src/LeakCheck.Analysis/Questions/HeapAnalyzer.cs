using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Leaks;
using LeakCheck.Analysis.Libraries;
using LeakCheck.Analysis.Runtime;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Questions;

/// <summary>Explains why the live objects of a type are alive, in a process that knows nothing of LeakCheck.</summary>
internal static class HeapAnalyzer
{
    /// <summary>
    /// After this many pauses that caught a thread between safe points, any moment outside a collection will do.
    /// </summary>
    private const int ChoosyPauses = 20;
    private const int MostPauses = 200;

    /// <param name="path">A dump that includes the heap.</param>
    /// <param name="typeName">
    /// A class, with or without its namespace. Its subclasses and all its instantiations count.
    /// </param>
    /// <exception cref="HeapUnreadableException">The file is no dump, or its runtime is not installed.</exception>
    public static TypeAnalysis AnalyzeDump(string path, string typeName)
    {
        try
        {
            return HeapSource.LookAtDump(path, AllLibraries.Catalog, heap => Explain(heap, typeName));
        }
        catch (UnsteadyHeapException exception)
        {
            var cause = $"it is incomplete: {exception.Message}. Take a full dump, or one with the heap.";
            throw new HeapUnreadableException(cause, exception);
        }
        catch (Exception exception) when (MeansBadDump(exception))
        {
            throw new HeapUnreadableException("it is not a memory dump, or it is cut short.", exception);
        }
    }

    /// <exception cref="HeapUnreadableException">
    /// There is no such .NET process, or it cannot be attached to.
    /// </exception>
    public static TypeAnalysis AnalyzeProcess(int process, string typeName, GuardOrders guard)
    {
        using var source = new HeapSource(process, AllLibraries.Catalog, guard);
        for (var pause = 1; ; pause++)
        {
            try
            {
                return source.Look(pacerThread: 0, anyMoment: pause > ChoosyPauses, heap => Explain(heap, typeName));
            }
            catch (UnsteadyHeapException exception)
            {
                if (pause == MostPauses)
                {
                    var cause = $"each time it was paused, {exception.Message}. Try again when it is less busy.";
                    throw new HeapUnreadableException(cause, exception);
                }

                Thread.Sleep(5);
            }
        }
    }

    private static TypeAnalysis Explain(HeapSnapshot snapshot, string typeName)
    {
        var heap = new KnownHeap(snapshot, AllLibraries.Catalog);
        var scope = TestScope.None(heap);
        var search = Survey.Run(new Inquiry(heap, [], scope, []) { IsStrict = true }).Search;
        var instances = Instances(heap, search, typeName);
        if (instances.Count == 0)
            return new TypeAnalysis([], [.. DeclaredClasses(heap)]);

        heap.Prepare(instances);

        var inquiry = new Inquiry(heap, instances, scope, []) { IsStrict = true };
        var leaks = new LeakFinder(inquiry, [], new Dictionary<Node, string?>()).Find(explain: true);
        return new TypeAnalysis([.. leaks.OrderByDescending(leak => leak.RetainedBytes)], []);
    }

    private static IEnumerable<TypeName> DeclaredClasses(HeapSnapshot heap) =>
        from code in heap.Runtime.Modules().Select(module => module.Open()).OfType<ModuleCode>()
        from type in code.Metadata.TypeDefinitions.Select(code.Type)
        where type.CanHaveObjects && !type.IsGenerated
        select TypeName.Parse(type.RuntimeName);

    private static List<Node> Instances(HeapSnapshot heap, Search search, string typeName)
    {
        var pattern = MemberPattern.Parse(typeName + ".any");
        var nodes = search.Entries().Select(search.NodeOf);
        var types = nodes.Select(heap.TypeOf).Distinct().Where(IsWanted).ToHashSet();
        return [.. nodes.Where(node => types.Contains(heap.TypeOf(node)))];

        bool IsWanted(HeapType type) => type.Name.Display == typeName
            || (!type.IsArray && type.Lineage().Any(level => pattern?.NamesType(level.Name) == true));
    }

    private static bool MeansBadDump(Exception exception) =>
        exception is InvalidDataException or EndOfStreamException or ArgumentException or InvalidOperationException;
}
