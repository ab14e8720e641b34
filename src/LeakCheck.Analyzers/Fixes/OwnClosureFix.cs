using LeakCheck.Analyzers.Rules;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Takes a stored lambda out of the closure that it shares.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(OwnClosureFix))]
[System.Composition.Shared]
internal sealed class OwnClosureFix() : TypeFix("Give the lambda a closure of its own", ProductRules.SharedClosure)
{
    protected override bool CanFix(FixSite site) => FactoryFor(site) is { CanMove: true };

    protected override void Fix(FixSite site, DocumentEditor editor, TypeChanges changes) =>
        FactoryFor(site)!.Move(editor, changes.Names, weakly: false);

    private static LambdaFactory? FactoryFor(FixSite site) =>
        site.Operation.Parent is IDelegateCreationOperation creation ? new LambdaFactory(site, creation) : null;
}
