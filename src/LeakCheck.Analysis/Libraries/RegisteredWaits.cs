using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary><c>ThreadPool.RegisterWaitForSingleObject</c>.</summary>
internal sealed class RegisteredWaits() : Library("wait", "registered wait")
{
    protected override IReadOnlyList<string> TypePrefixes { get; } =
        ["System.Threading.PortableThreadPool", "System.Threading.RegisteredWaitHandle"];

    public override Finding? Diagnose(Trail trail, int at)
    {
        var wait = $"registered wait{trail.Calling(at)}";
        var finding = trail.Blame(
            at,
            LeakKind.Subscription,
            $"is held by a {wait}",
            $"keep the handle that RegisterWaitForSingleObject returns, and call its Unregister {trail.WhenDone(at)}.");
        return finding with { Blamed = wait };
    }
}
