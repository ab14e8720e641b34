using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Change tokens, configuration and options monitors, which are built on cancellation.</summary>
internal sealed class ChangeTokens() : Library("changetoken", "change subscription")
{
    protected override IReadOnlyList<string> TypePrefixes { get; } =
    [
        "Microsoft.Extensions.Primitives.", "Microsoft.Extensions.Configuration.", "Microsoft.Extensions.Options.",
        "Microsoft.Extensions.FileProviders.",
    ];

    public override bool Absorbs(Library inner) => inner is Cancellation || base.Absorbs(inner);

    public override bool TakesOver(Library outer) => outer is Cancellation;

    public override Finding? Diagnose(Trail trail, int at)
    {
        if (!trail.PassageAt(at).Crosses(IsSubscription))
            return null;

        return trail.Blame(
            at,
            LeakKind.Subscription,
            $"is subscribed to changes{trail.MemberPhrase(at, "of")}",
            "keep the IDisposable that OnChange or RegisterChangeCallback returns "
                + $"and dispose it {trail.WhenDone(at)}.");
    }

    private bool IsSubscription(HeapType type) => type.Name.Definition == RuntimeNames.RegistrationType
        || (Owns(type) && type.Name.Simple.Contains("ChangeTracker", StringComparison.Ordinal));
}
