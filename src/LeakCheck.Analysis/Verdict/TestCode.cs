using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Tells the test's own code from the code under test, which may be in the same assembly.</summary>
internal sealed class TestCode(HeapSnapshot heap, TestScope scope, Node fixture)
{
    /// <summary>The user's methods on the way to the assertion, the nearest first.</summary>
    public List<HeapMethod> Callers => field ??= FindCallers();

    /// <summary>The test classes on the way to the assertion, or else the class that made it.</summary>
    public HashSet<TypeMetadata> Classes => field ??= FindClasses();

    /// <summary>Whether a type is the test's, or was generated for one that is.</summary>
    public bool Contains(HeapType type)
    {
        if (type is not { Origin: Party.User, Code.Owner: { } owner })
            return false;

        return TestFrameworks.IsTestClass(owner) || Helpers.Contains(owner);
    }

    /// <summary>Whether a lambda was written in a method of the test's that has not returned.</summary>
    public bool IsRunning(HeapMethod lambda) => Contains(lambda.Owner) && Callers.Exists(caller =>
        caller.Owner.Code?.Owner == lambda.Owner.Code?.Owner && caller.Source.Member == lambda.Source.Member);

    /// <summary>Whether any of the test's code passes <paramref name="test"/>.</summary>
    public bool Any(Func<MemberUses, bool> test) => Classes.Union(Helpers).Any(type => test(type.Uses));

    /// <summary>The fixture's base classes, and the callers in the assembly that makes the assertion.</summary>
    private HashSet<TypeMetadata> Helpers => field ??= FindHelpers();

    private List<HeapMethod> FindCallers()
    {
        var running = scope.Threads.Take(1).SelectMany(heap.Runtime.FramesOf);
        var awaiting = scope.AwaitingMethods.Select(method => method.Body);
        var blocked = scope.Threads.Skip(1).SelectMany(heap.Runtime.FramesOf);
        var all = running.Concat(awaiting).Concat(FSharpCode.ResumedBy(heap, scope.Owned)).Concat(blocked);
        return [.. all.Where(method => method.Owner is { Origin: Party.User, Code: not null })];
    }

    private HashSet<TypeMetadata> FindClasses()
    {
        var owners = Callers.ConvertAll(caller => caller.Owner.Code!.Owner);
        var tests = owners.Where(TestFrameworks.IsTestClass).ToHashSet();
        return tests.Count > 0 ? tests : [.. owners.Take(1)];
    }

    private HashSet<TypeMetadata> FindHelpers()
    {
        var owners = Callers.ConvertAll(caller => caller.Owner.Code!.Owner);
        var nearby = owners.Where(owner => owner.Module == owners[0].Module);
        var instances = Callers.Select(caller => caller.Owner).Where(type => Classes.Contains(type.Code!));
        if (fixture.Exists)
            instances = instances.Append(heap.TypeOf(fixture));

        var bases = instances.SelectMany(type => type.Lineage()).Where(level => level.Origin == Party.User);
        return [.. nearby, .. bases.Select(level => level.Code).OfType<TypeMetadata>()];
    }
}
