using LeakCheck.Analyzers.Model;
using LeakCheck.Analyzers.Rules;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Makes an undo that does nothing remove the handler that was added.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(RepairUndoFix))]
[System.Composition.Shared]
internal sealed class RepairUndoFix() : TypeFix(
    "Remove the handler that was added",
    ProductRules.RemovesNewLambda,
    ProductRules.RemovesAnotherHandler,
    ProductRules.AddsInCleanup,
    ProductRules.ReplacedPublisher)
{
    protected override bool CanFix(FixSite site)
    {
        if (site.Diagnostic.Id == ProductRules.AddsInCleanup.Id)
            return site.Operation.Syntax is AssignmentExpressionSyntax;

        if (AddOf(site) is not { } add)
            return false;

        if (site.Diagnostic.Id == ProductRules.ReplacedPublisher.Id)
            return StatementEdits.StandsAlone(site.Operation) && IsMember(add.Handler);

        return IsMember(add.Handler) || !(IsStatic(site, add.Operation) || IsStatic(site, site.Operation));
    }

    protected override void Fix(FixSite site, DocumentEditor editor, TypeChanges changes)
    {
        var written = (AssignmentExpressionSyntax)site.Operation.Syntax;
        if (site.Diagnostic.Id == ProductRules.AddsInCleanup.Id)
        {
            editor.ReplaceNode(written, Parse($"{written.Left} -= {written.Right}", written));
            return;
        }

        var add = AddOf(site)!;
        var handler = ((AssignmentExpressionSyntax)add.Operation.Syntax).Right;
        if (site.Diagnostic.Id == ProductRules.ReplacedPublisher.Id)
        {
            var leave = Snippets.Statement($"if ({written.Left} != null) {written.Left}.{add.Name} -= {handler};");
            editor.Expand(written, current => [leave, Snippets.Statement("__;", current)]);
        }
        else if (IsMember(add.Handler))
        {
            editor.ReplaceNode(written.Right, handler.WithTriviaFrom(written.Right));
        }
        else
        {
            var field = changes.AddField(add.Event.Type!.FullName(), $"on{add.Name}");
            editor.ReplaceNode(written.Right, Parse(field, written.Right));
            Keep(add, field, editor);
        }
    }

    private static void Keep(EventChange add, string field, DocumentEditor editor)
    {
        var written = (AssignmentExpressionSyntax)add.Operation.Syntax;
        if (!StatementEdits.StandsAlone(add.Operation))
        {
            editor.ReplaceNode(written.Right, (current, _) =>
                Snippets.Fill(Parse($"{field} = __", current), (ExpressionSyntax)current));
            return;
        }

        editor.Expand(written, current =>
        [
            Snippets.Statement($"{field} = __;", ((AssignmentExpressionSyntax)current).Right),
            Snippets.Statement($"{written.Left} += {field};"),
        ]);
    }

    private static ExpressionSyntax Parse(string text, SyntaxNode replaced) =>
        Microsoft.CodeAnalysis.CSharp.SyntaxFactory.ParseExpression(text).WithTriviaFrom(replaced);

    /// <summary>The <c>+=</c> that the warning names, if it is in the same file.</summary>
    private static EventChange? AddOf(FixSite site) => site.Diagnostic.AdditionalLocations
        .Where(place => place.SourceTree == site.Model.SyntaxTree)
        .Select(place => place.SourceTree!.GetRoot().FindNode(place.SourceSpan, getInnermostNodeForTie: true))
        .Select(node => site.Model.GetOperation(node) is { } operation ? EventChange.Of(operation) : null)
        .FirstOrDefault();

    /// <summary>Whether the handler means the same anywhere in the type.</summary>
    private static bool IsMember(IOperation handler) => Callbacks.Target(handler) is IMemberReferenceOperation member
        && member.Member is not IMethodSymbol { MethodKind: MethodKind.LocalFunction }
        && (member.Instance is null || member.Instance.IsThis());

    private static bool IsStatic(FixSite site, IOperation operation) =>
        site.Model.GetEnclosingSymbol(operation.Root().ChildOperations.Last().Syntax.SpanStart)?.IsStatic != false;
}
