using LeakCheck.Analyzers.Model;
using LeakCheck.Analyzers.Rules;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Gives a <c>+=</c> its <c>-=</c>.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(RemoveHandlerFix))]
[System.Composition.Shared]
internal sealed class RemoveHandlerFix() : TypeFix(
    "Keep the handler and remove it in Dispose",
    ProductRules.StaticPublisher,
    ProductRules.GivenPublisher,
    ProductRules.NearbyPublisher)
{
    protected override bool CanFix(FixSite site) => EventChange.Of(site.Operation) is not null
        && site.Operation.Syntax is AssignmentExpressionSyntax
        && StatementEdits.StandsAlone(site.Operation)
        && CanDispose(site);

    protected override void Fix(FixSite site, DocumentEditor editor, TypeChanges changes)
    {
        var add = EventChange.Of(site.Operation)!;
        var type = add.Event.Type!.FullName();
        if (!RunsOnce(site) || LastingName(add) is not { } target)
        {
            Defer(add, editor, changes);
        }
        else if (Callbacks.Target(add.Handler) is IMethodReferenceOperation method && method.Instance.IsThis()
            && method.Method.MethodKind == MethodKind.Ordinary)
        {
            changes.OnDispose($"{target} -= {method.Syntax};");
        }
        else
        {
            var field = changes.AddField(type, $"on{add.Name}");
            changes.OnDispose($"{target} -= {field};");
            editor.Expand(add.Operation.Syntax, current =>
            [
                Snippets.Statement($"{field} = __;", ((AssignmentExpressionSyntax)current).Right),
                Snippets.Statement($"{add.Event.Syntax} += {field};"),
            ]);
        }
    }

    /// <summary>Keeps this time's publisher and handler, so that any number of subscriptions are undone.</summary>
    private static void Defer(EventChange add, DocumentEditor editor, TypeChanges changes)
    {
        var handler = changes.Names.Plain($"on{add.Name}");
        var before = new List<StatementSyntax>();
        var target = add.Event.Syntax.ToString();
        if (add.Publisher is { } publisher && !IsFixed(publisher) && !IsNeverAssigned(publisher))
        {
            var variable = changes.Names.Plain("publisher");
            before.Add(Snippets.Statement($"var {variable} = __;", (ExpressionSyntax)publisher.Syntax));
            target = $"{variable}.{Snippets.Escaped(add.Name)}";
        }

        var type = add.Event.Type!.FullName();
        var undo = changes.Defer($"{target} -= {handler}");
        editor.Expand(add.Operation.Syntax, current =>
        [
            .. before,
            Snippets.Statement($"{type} {handler} = __;", ((AssignmentExpressionSyntax)current).Right),
            Snippets.Statement($"{target} += {handler};"),
            undo,
        ]);
    }

    /// <summary>How Dispose can name the same event, if it can.</summary>
    private static string? LastingName(EventChange add)
    {
        if (add.Publisher is null || IsFixed(add.Publisher))
            return add.Event.Syntax.ToString();

        var copy = add.Operation.Ancestors().OfType<IBlockOperation>().First().Operations
            .Select(statement => (statement as IExpressionStatementOperation)?.Operation)
            .OfType<ISimpleAssignmentOperation>()
            .FirstOrDefault(store => IsFixed(store.Target) && store.Value.Symbol().Is(add.Publisher.Symbol()));
        return copy is not null && IsNeverAssigned(add.Publisher)
            ? $"{copy.Target.Symbol()!.Name}.{Snippets.Escaped(add.Name)}"
            : null;
    }

    /// <summary>Whether the expression gives the same object for as long as <c>this</c> lives.</summary>
    private static bool IsFixed(IOperation? value) => value switch
    {
        null or IInstanceReferenceOperation => true,
        IFieldReferenceOperation field => IsFixed(field.Field) && IsFixed(field.Instance),
        IPropertyReferenceOperation property => IsFixed(property.Instance) && property.Property.ContainingType
            .GetMembers().OfType<IFieldSymbol>().Any(it => it.AssociatedSymbol.Is(property.Property) && IsFixed(it)),
        _ => false,
    };

    private static bool IsFixed(IFieldSymbol field) =>
        field is { IsReadOnly: true, NullableAnnotation: not NullableAnnotation.Annotated };

    private static bool IsNeverAssigned(IOperation value) =>
        value is ILocalReferenceOperation { Local.IsRef: false }
            or IParameterReferenceOperation { Parameter.RefKind: RefKind.None }
        && !value.Root().Descendants().Any(use => use.Symbol().Is(value.Symbol()) && use.IsWritten());
}
