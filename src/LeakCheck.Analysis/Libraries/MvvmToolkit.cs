using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The MVVM Toolkit, whose strong messenger holds its recipients.</summary>
internal sealed class MvvmToolkit() : Library("messenger", "registered recipient")
{
    public override IReadOnlyList<string> Assemblies => ["CommunityToolkit.Mvvm"];

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["CommunityToolkit.Mvvm.Messaging."];

    public override Finding? Diagnose(Trail trail, int at) => trail.Blame(
        at,
        LeakKind.Subscription,
        $"is registered with {trail.Naming(at, "messenger", "a messenger")}",
        $"call UnregisterAll {trail.WhenDone(at)}, or use WeakReferenceMessenger.");
}
