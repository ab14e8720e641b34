using LeakCheck.Analyzers.Rules;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Ends a subscription or a timer together with its owner.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(DisposeSubscriptionFix))]
[System.Composition.Shared]
internal sealed class DisposeSubscriptionFix() : TypeFix(
    "Keep it and end it in Dispose",
    ProductRules.DroppedSubscription,
    ProductRules.RunningTimer,
    ProductRules.NearbySubscription)
{
    protected override bool CanFix(FixSite site) => CanDispose(site) && site.Operation.Destination() switch
    {
        ILocalSymbol => DeclarationOf(site) is not null,
        { } member => !member.IsStatic && member.ValueType()?.SpecialType != SpecialType.System_Object,
        null => StatementEdits.StandsAlone(Whole(site.Operation)),
    };

    protected override void Fix(FixSite site, DocumentEditor editor, TypeChanges changes)
    {
        var whole = Whole(site.Operation);
        var value = site.Operation.Outermost();
        var end = site.Operation.Type?.Name == "DispatcherTimer" ? "Stop()" : "Dispose()";
        var home = site.Operation.Destination();
        if (home is ILocalSymbol local)
        {
            var undo = changes.Defer(End(Snippets.Escaped(local.Name), value, end));
            editor.ExpandStatement(DeclarationOf(site)!, current => [current, undo]);
        }
        else if (home is not null)
        {
            var call = $"{Snippets.Escaped(home.Name)}{(IsPlainValue(home.ValueType()) ? "." : "?.")}{end};";
            changes.OnDispose(call);

            // Each run of a method would otherwise leave the one before it running.
            if (StatementEdits.StandsAlone(whole) && whole.Root() is not IConstructorBodyOperation)
                editor.Expand(whole.Syntax, current => [Snippets.Statement(call), Snippets.Statement("__;", current)]);
        }
        else if (RunsOnce(site with { Operation = whole }))
        {
            var field = changes.AddField("global::System.IDisposable", "subscription");
            changes.OnDispose($"{field}?.Dispose();");
            editor.Expand(whole.Syntax, current => [Snippets.Statement($"{field} = __;", ValueOf(current))]);
        }
        else
        {
            var variable = changes.Names.Plain("subscription");
            var undo = changes.Defer(End(variable, value, end));
            editor.Expand(whole.Syntax, current =>
                [Snippets.Statement($"var {variable} = __;", ValueOf(current)), undo]);
        }
    }

    private static string End(string variable, IOperation value, string end) =>
        IsPlainValue(value.Type) || value is IObjectCreationOperation ? $"{variable}.{end}" : $"{variable}?.{end}";

    private static bool IsPlainValue(ITypeSymbol? type) =>
        type is { IsValueType: true, OriginalDefinition.SpecialType: not SpecialType.System_Nullable_T };

    /// <summary>The call, with the assignment that it is the value of.</summary>
    private static IOperation Whole(IOperation call) =>
        call.Outermost().Parent as IAssignmentOperation ?? call.Outermost();

    private static ExpressionSyntax ValueOf(ExpressionSyntax whole) =>
        (whole as AssignmentExpressionSyntax)?.Right ?? whole;

    private static LocalDeclarationStatementSyntax? DeclarationOf(FixSite site) =>
        site.Operation.Outermost().Parent is IVariableInitializerOperation
            ? site.Operation.Syntax.FirstAncestorOrSelf<StatementSyntax>() as LocalDeclarationStatementSyntax
            : null;
}
