using LeakCheck.Counting;
using LeakCheck.Inspection;
using LeakCheck.Subjects;

namespace LeakCheck.Tests.Counting;

/// <summary>An object gets its id only if no collection comes between the look and the taking of its address.</summary>
public class IdentitiesTests
{
    private static readonly ObjectId Unknown = new(Identities.Unknown);

    [Test]
    public void The_collections_of_a_check_on_another_thread_wait_their_turn()
    {
        var neighbours = new List<Thread>();

        var id = IdWhile(() =>
        {
            neighbours.Add(new Thread(Collector.Collect));
            neighbours[^1].Start();
            neighbours[^1].Join(TimeSpan.FromSeconds(1));
        });

        neighbours.ForEach(neighbour => neighbour.Join());
        Assert.That(id, Is.Not.EqualTo(Unknown));
    }

    [Test]
    public void Collections_that_cannot_be_held_back_leave_it_unknown() =>
        Assert.That(IdWhile(GC.Collect), Is.EqualTo(Unknown));

    private static ObjectId IdWhile(Action afterEachLook)
    {
        var instance = new Counted();
        using var identities = new Identities();

        var (ids, _) = identities.Take(InstanceCheck.About([typeof(Counted)]).Types, query =>
        {
            var answer = Inspector.Ask(query, null);
            afterEachLook();
            return answer;
        });

        GC.KeepAlive(instance);
        return ids.Single();
    }

    private sealed class Counted;
}
