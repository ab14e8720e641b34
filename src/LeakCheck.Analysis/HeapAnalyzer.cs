using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Runtime;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis;

/// <summary>Explains why the live objects of a type are alive, in a process that knows nothing of LeakCheck.</summary>
internal static class HeapAnalyzer
{
    /// <summary>After this many pauses that caught a thread between safe points, any moment outside a collection will do.</summary>
    private const int ChoosyPauses = 20;
    private const int MostPauses = 200;

    /// <param name="path">A dump that includes the heap.</param>
    /// <param name="typeName">A class, with or without its namespace. Its subclasses and all its instantiations count.</param>
    /// <exception cref="HeapUnreadableException">The file is no dump, or its runtime is not installed.</exception>
    public static IReadOnlyList<Leak> AnalyzeDump(string path, string typeName)
    {
        try
        {
            return HeapSource.LookAtDump(path, heap => Explain(heap, typeName));
        }
        catch (UnsteadyHeapException exception)
        {
            throw new HeapUnreadableException($"it is incomplete: {exception.Message}. Take a full dump, or one with the heap.", exception);
        }
        catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException or ArgumentException or InvalidOperationException)
        {
            throw new HeapUnreadableException("it is not a memory dump, or it is cut short.", exception);
        }
    }

    /// <exception cref="HeapUnreadableException">There is no such .NET process, or it cannot be attached to.</exception>
    public static IReadOnlyList<Leak> AnalyzeProcess(int process, string typeName)
    {
        using var source = new HeapSource(process);
        for (var pause = 1; ; pause++)
        {
            try
            {
                return source.Look(pacerThread: 0, anyMoment: pause > ChoosyPauses, heap => Explain(heap, typeName));
            }
            catch (UnsteadyHeapException exception)
            {
                if (pause == MostPauses)
                    throw new HeapUnreadableException($"each time it was paused, {exception.Message}. Try again when it is less busy.", exception);
                Thread.Sleep(5);
            }
        }
    }

    private static List<Leak> Explain(Snapshot heap, string typeName)
    {
        var scope = new TestScope(heap, callerThread: 0, fixture: 0);
        var pattern = MemberPattern.Parse(typeName + ".any");
        var matches = new Dictionary<HeapType, bool>();
        var search = new Survey(new Inquiry(heap, [], scope, []) { IsStrict = true }).Search;
        var instances = Enumerable.Range(0, search.Count).Select(search.NodeOf).Where(node => Matches(heap.TypeOf(node))).ToList();

        LoadContexts.Link(heap, instances);
        var leaks = new LeakFinder(new Inquiry(heap, instances, scope, []) { IsStrict = true }, [], new Dictionary<int, string?>()).Find(explain: true);
        return [.. leaks.OrderByDescending(leak => leak.RetainedBytes)];

        bool Matches(HeapType type) => matches.TryGetValue(type, out var match) ? match
            : matches[type] = type.Name.Display == typeName || (!type.IsArray && type.Lineage().Any(level => pattern?.NamesType(level.Name) == true));
    }
}
