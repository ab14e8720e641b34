using LeakCheck.Analyzers.Model;
using LeakCheck.Analyzers.Rules;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Makes a callback hold its owner weakly, and do nothing once the owner is gone.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(CaptureWeaklyFix))]
[System.Composition.Shared]
internal sealed class CaptureWeaklyFix() : TypeFix(
    "Capture the owner weakly",
    ProductRules.StaticPublisher,
    ProductRules.GivenPublisher,
    ProductRules.StoredInStatic,
    ProductRules.NearbyPublisher,
    ProductRules.DroppedSubscription,
    ProductRules.NearbySubscription)
{
    protected override bool CanFix(FixSite site) =>
        FactoryFor(site) is { CanMove: true, CopiesADelegate: false, Signature.ReturnsVoid: true };

    protected override void Fix(FixSite site, DocumentEditor editor, TypeChanges changes) =>
        FactoryFor(site)!.Move(editor, changes.Names, weakly: true);

    /// <summary>The callback must be the only way in which the statement hands out <c>this</c>.</summary>
    private static LambdaFactory? FactoryFor(FixSite site)
    {
        var parts = site.Operation.Descendants().Where(part => part.Function() == site.Operation.Function()).ToList();
        var holders = parts.OfType<IDelegateCreationOperation>()
            .Where(it => Callbacks.TargetHoldsThis(it.Target)).ToList();
        var passesThis = parts.OfType<IArgumentOperation>().Any(argument => argument.Value.IsThis());
        return holders.Count == 1 && !passesThis && IsTheCallback(holders[0], site.Operation)
            ? new LambdaFactory(site, holders[0])
            : null;
    }

    private static bool IsTheCallback(IOperation creation, IOperation statement) => creation.Outermost().Parent switch
    {
        IArgumentOperation argument => argument.Parent == statement,
        var user => user == statement,
    };
}
