using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Advice;

/// <summary>The user's modules in one snapshot, and how near each place in them is to the test that asks.</summary>
internal sealed class UserCode
{
    private const int MostCallers = 6;
    private const int Elsewhere = 100;
    private const int InOtherTest = 200;

    private static readonly ConditionalWeakTable<KnownHeap, UserCode> Snapshots = [];

    private readonly KnownHeap heap;
    private readonly Dictionary<Node, bool> lasting = [];

    private UserCode(KnownHeap heap) => this.heap = heap;

    public PublicApi Api => field ??= new PublicApi(Loaded);

    public IReadOnlyList<ModuleFlow> Flows => field ??= [.. Own.Select(ModuleFlow.Of)];

    private List<LoadedModule> Loaded => field ??= [.. heap.Runtime.Modules()];

    private List<ModuleCode> Own => field ??= [.. Loaded.Where(IsOwn).Select(own => own.Open()).OfType<ModuleCode>()];

    private HashSet<string> OwnNames => field ??= [.. Own.Select(module => module.AssemblyName)];

    /// <summary>What the running test can come to run, from the assertion outwards.</summary>
    private List<Reachable> Reaches => field ??= [.. Running().Select(starts => Reachable.From(starts, Flows))];

    public static UserCode Of(KnownHeap heap) => Snapshots.GetValue(heap, key => new UserCode(key));

    public bool IsUsers(TypeUse type) => OwnNames.Contains(type.Assembly);

    /// <summary>Whether it is a package's or the runtime's, and no part of the test's own machinery.</summary>
    public bool IsForeign(TypeUse type) => !IsUsers(type) && !Packages.IsLanguage(type.Assembly)
        && heap.Origins.OfAssembly(type.Assembly) is Party.User or Party.Library;

    public IEnumerable<Call> CallsTo(string name) => Flows.SelectMany(flow => flow.CallsTo(name));

    public List<Call> CallsTo(MemberUse method) =>
        [.. CallsTo(method.Name).Where(call => call.Target.Key == method.Key)];

    /// <summary>Whether a static of the user's or the test itself has the object, so that no fix can end it.</summary>
    public bool IsMeantToLive(Node node) => lasting.GetOrAdd(node, _ => heap.Asker.Variables.Value.Contains(node)
        || StaticRoots.Where(heap, held => held == node).Any(field => field.Owner.IsUsers));

    /// <summary>Those that the running test is likeliest to have run. Another test's are never among them.</summary>
    public List<T> Nearest<T>(IEnumerable<T> items, Func<T, Spot> spotOf)
    {
        var groups = Possible(items, spotOf).GroupBy(item => DistanceOf(spotOf(item)));
        return [.. groups.MinBy(group => group.Key) ?? Enumerable.Empty<T>()];
    }

    public IEnumerable<T> Possible<T>(IEnumerable<T> items, Func<T, Spot> spotOf) =>
        items.Where(item => DistanceOf(spotOf(item)) < InOtherTest);

    /// <summary>Whether the running test can come to a place, or nothing is known about that test.</summary>
    public bool MayRun(Spot spot) => Reaches.Count == 0 || DistanceOf(spot) < Elsewhere;

    /// <summary>Whether the method that made a call has returned, and undoes the call on its way out.</summary>
    public bool HasUndone(Call call, Call undoing)
    {
        var method = call.Spot.Method;
        var mayBeRunning = method.Name == "MoveNext" || heap.Asker.Callers.Value is not { } callers
            || callers.Exists(caller => caller.Code == method);
        return !mayBeRunning && undoing.Spot.IsSureAfter(call.Spot);
    }

    private static bool IsTestCase(MethodCode method) => TestFrameworks.IsTest(method) && !method.Attributes.Any(name =>
        name is "SetUpAttribute" or "OneTimeSetUpAttribute" or "TestInitializeAttribute");

    private bool IsOwn(LoadedModule module) =>
        heap.Origins.OfAssembly(module.Name) == Party.User && Provenance.IsUsers(module.Path, module.Open);

    private int DistanceOf(Spot spot)
    {
        var author = spot.Author;
        var index = Reaches.FindIndex(reach => reach.Contains(author));
        if (index >= 0)
            return index;

        var type = spot.Method.Type.Owner;
        var isTest = Reaches.Count > 0 && TestFrameworks.IsTestClass(type)
            && type.Methods.Any(method => method.Name == author.Member && IsTestCase(method));
        return isTest ? InOtherTest : Elsewhere;
    }

    private IEnumerable<List<MethodName>> Running()
    {
        var callers = (heap.Asker.Callers.Value ?? []).Where(method => method.Owner.IsUsers);
        var members = callers.Select(method => method.Source).DistinctBy(name => name.Container).Take(MostCallers);
        return members.Select(member => new List<MethodName> { member })
            .Append(NamedTests())
            .Where(starts => starts.Count > 0);
    }

    /// <summary>A check at the end of a test has no frame of that test beneath it.</summary>
    private List<MethodName> NamedTests()
    {
        var names = heap.Asker.TestNames.Select(name => name.Split('(')[0].Split('.', '+', '<'))
            .Where(words => words.Length > 1)
            .ToList();
        if (names.Count == 0)
            return [];

        var methods = Own.SelectMany(own => own.Metadata.MethodDefinitions.Select(each => new MethodCode(own, each)))
            .ToLookup(method => method.Module.Metadata.GetString(method.Definition.Name));
        return [.. names.SelectMany(TestsCalled).Select(Spot.AuthorOf)];

        List<MethodCode> TestsCalled(string[] words)
        {
            var tests = words.SelectMany(word => methods[word]).Where(TestFrameworks.IsTest).ToList();
            var inClass = tests.FindAll(test => words.Contains(test.Type.Name));
            return inClass.Count > 0 ? inClass : tests;
        }
    }
}
