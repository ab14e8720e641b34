using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Reflection;

namespace LeakCheck.Counting;

/// <summary>
/// Notes the instances of some types that exist when a test starts, so that it is blamed only for its own.
/// </summary>
[StackTraceHidden]
internal sealed class InstanceWatch : IDisposable
{
    private readonly RunningTest test;
    private readonly IReadOnlyList<Type> types;
    private readonly HeapQuery query;
    private readonly Identities earlier = new();

    /// <summary>Why the start could not be noted. It is reported at the end, so that the test still runs.</summary>
    private readonly string? failure;

    public InstanceWatch(RunningTest test, IReadOnlyList<Type> types)
    {
        (this.test, this.types) = (test, types);
        query = InstanceCheck.About(types);
        try
        {
            var (ids, _) = earlier.Take(query.Types, question => Inspector.Ask(question, test));
            if (ids.Contains(new ObjectId(Identities.Unknown)))
                failure = Doubt("other threads kept collecting garbage while it started");
        }
        catch (InspectionException exception)
        {
            failure = exception.Message;
        }
    }

    /// <summary>Asks for the instances that are new since the test started.</summary>
    public HeapQuery Query => query with { Table = earlier.Table, IsForOneTest = true };

    private string Names => string.Join(" or ", types.Select(TypeNames.Of));

    public InstanceCheck Check(CheckSite site) => failure is not null
        ? throw new CheckRun(site).CannotTell(failure)
        : new InstanceCheck(site, Query, null) { Doubt = DoubtFromOverlap };

    public void Dispose() => earlier.Dispose();

    private string? DoubtFromOverlap() => test.Overlapped ? Doubt("other tests ran at the same time") : null;

    private string Doubt(string cause) =>
        $"LeakCheck cannot tell whether {test.Name} leaked any {Names}: {cause}, and the heap does not say who made "
        + "an object. Keep this test from running in parallel, or register its objects with Leaks.Track.";
}
