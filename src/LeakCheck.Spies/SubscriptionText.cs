using System.Text;

namespace LeakCheck.Spies;

/// <summary>
/// The failure text of <see cref="Spy.AssertNoSubscriptions"/>. Subscriptions with one story are told once.
/// </summary>
internal static class SubscriptionText
{
    private const int MostShown = 10;

    public static string Describe(string spyType, IReadOnlyList<Subscription> remaining)
    {
        var noun = remaining.Count == 1 ? "subscription" : "subscriptions";
        var text = new StringBuilder($"{spyType} still has {remaining.Count} {noun}.");
        var groups = remaining
            .GroupBy(one => (one.Site.Event, one.Handler.Name, one.Caller, one.Missed, one.TwinRemovedBy))
            .ToList();
        foreach (var group in groups.Take(MostShown))
            text.Append("\n\n").Append(Describe(group.First(), group.Count()));
        if (groups.Count > MostShown)
            text.Append("\n\nThere are more subscriptions than these. Fix the ones above and run the test again.");
        return text.ToString();
    }

    private static string Describe(Subscription subscription, int count)
    {
        var handler = subscription.Handler.Name;
        var (removal, fix) = subscription switch
        {
            { TwinRemovedBy: { } caller } => (
                $"-= in {caller.Description} removed only one of several equal handlers",
                "subscribe once, or remove the handler as many times as it was added."),
            { Missed: { } missed } => (
                $"-= in {missed.Caller.Description} removed nothing: it was given {Given(missed, handler)}",
                "give -= the handler that += was given. " + (handler.IsLambda || missed.Handler.IsLambda
                    ? "Two lambdas are never equal, so keep the first in a field."
                    : "It must be the same method of the same object.")),
            _ => (
                "no -= followed",
                handler.IsLambda
                    ? "keep the handler in a field and remove it with -= when its owner is done."
                    : "remove the handler with -= when its owner is done."),
        };
        var times = count == 1 ? "" : $", {count} times";
        return $"{subscription.Site.Event} calls {handler}{times}\n"
            + $"  += in {subscription.Caller.Description}\n  {removal}\nFix: {fix}";
    }

    private static string Given(MissedRemoval missed, HandlerName handler) =>
        missed.Handler == handler ? "another " + Instance(handler) : missed.Handler.Text;

    private static string Instance(HandlerName handler) => handler.IsLambda ? handler.Text : $"object's {handler}";
}
