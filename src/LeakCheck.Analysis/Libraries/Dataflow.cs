using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Dataflow blocks, which hold the targets that they are linked to, and messages.</summary>
internal sealed class Dataflow() : Library("dataflow", "link to a dataflow block"), IAdvises
{
    private const string Blocks = "System.Threading.Tasks.Dataflow";
    private const string Broadcaster = $"{Blocks}.BroadcastBlock.BroadcastingSourceCore";

    private static readonly string[] Senders = ["Post", "SendAsync"];

    public Finding? Advise(Trail trail) => Hop.Culprit(trail, hop => IsLink(hop) || IsMessage(hop)) switch
    {
        null => null,
        { } hop when IsLink(hop) => Link(hop),
        { IsBehindCallback: true } => null,
        { } hop when hop.Is(Broadcaster, "_currentMessage") => Latest(hop),
        { } hop when hop.Is($"{Blocks}.Internal.SourceCore") => Unreceived(hop),
        _ => null,
    };

    private static bool IsLink(Hop hop) =>
        hop.Is($"{Blocks}.Internal.TargetRegistry", "_targetInformation", "_firstTarget", "_lastTarget");

    private static bool IsMessage(Hop hop) => hop.Is(Broadcaster, "_currentMessage", "_messages")
        || hop.Is($"{Blocks}.Internal.SourceCore", "_messages")
        || hop.Is($"{Blocks}.Internal.TargetCore", "_messages")
        || hop.Is($"{Blocks}.Internal.SpscTargetCore", "_messages");

    private Finding Link(Hop hop)
    {
        var source = hop.Trail.Naming(hop.Step, "source block", "a source block");
        var finding = hop.Blame(
            LeakKind.Subscription,
            $"{Id} link {hop.Trail.Holder(hop.Step)}",
            $"is held by a dataflow block that {source} is linked to",
            $"keep the IDisposable that LinkTo returns and dispose it {hop.WhenDone}. To complete the target does not "
                + "unlink it.");
        var blamed = StepName + hop.Trail.MemberPhrase(hop.Step, "from");
        return finding with { Blamed = blamed, Calls = ["LinkTo"], CutText = StepName };
    }

    private Finding Latest(Hop hop) => Message(
        hop,
        "latest",
        $"is the latest message of {hop.Trail.Naming(hop.Step, "BroadcastBlock", "a BroadcastBlock")}",
        $"post another message, such as null, {hop.WhenDone}. The block keeps its latest one even after Complete.");

    private Finding Unreceived(Hop hop) => Message(
        hop,
        "unreceived",
        $"is a message that waits to be received from {hop.Trail.Naming(hop.Step, "block", "a dataflow block")}",
        "receive it, or link the block to DataflowBlock.NullTarget, last, to discard what no other target takes.");

    private Finding Message(Hop hop, string sort, string predicate, string advice)
    {
        var holder = hop.Trail.Holder(hop.Step);
        var finding = hop.Blame(LeakKind.StaticCollection, $"{Id} {sort} {holder}", predicate, advice);
        return finding with { Blamed = holder ?? $"{sort} message", Calls = Senders, CutText = $"{sort} message" };
    }
}
