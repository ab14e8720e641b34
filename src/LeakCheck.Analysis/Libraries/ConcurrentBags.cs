using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary><c>ConcurrentBag</c>, whose items also hang from the threads that added them.</summary>
internal sealed class ConcurrentBags() : Library("bag", "item of a ConcurrentBag"), IAdvises
{
    private const string Bag = "System.Collections.Concurrent.ConcurrentBag";

    public Finding? Advise(Trail trail)
    {
        // A path through the bag itself reads as one through any collection, and names the member that holds it.
        var hop = Hop.Culprit(trail, hop => hop.Is($"{Bag}.WorkStealingQueue", "_array"));
        if (hop is null || hop.Earlier.Any(earlier => earlier.Is(Bag)))
            return null;

        var finding = hop.Blame(
            LeakKind.StaticCollection,
            Id,
            "is in a ConcurrentBag, which keeps its items with the thread that added them",
            $"empty the bag with Clear or TryTake {hop.WhenDone}. To drop the bag is not enough if an item refers "
                + "back to it.");
        return finding with { Blamed = StepName, Calls = ["ConcurrentBag.Add"], CutText = StepName };
    }
}
