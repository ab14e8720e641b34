using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>The fields and the cleanup that the fixes in one type need, gathered so that they are added once.</summary>
internal sealed class TypeChanges(FixSite first)
{
    private readonly List<string> fields = [];
    private readonly List<string> cleanup = [];
    private string? actions;

    public FreshNames Names { get; } = new(first.Type);

    private TypeDeclarationSyntax Declaration => first.Operation.Syntax.FirstAncestorOrSelf<TypeDeclarationSyntax>()!;

    /// <summary>Adds a field that may be null, and gives its name.</summary>
    public string AddField(string type, string name)
    {
        var field = Names.Field(name);
        var mark = first.Model.GetNullableContext(Declaration.OpenBraceToken.SpanStart).AnnotationsEnabled() ? "?" : "";
        fields.Add($"private {type}{mark} {field};");
        return field;
    }

    public void OnDispose(string statement)
    {
        if (!cleanup.Contains(statement))
            cleanup.Add(statement);
    }

    /// <summary>For code that can run many times: a statement that notes what Dispose must do for this time.</summary>
    public StatementSyntax Defer(string expression)
    {
        actions ??= AddField("global::System.Action", "onDispose");
        OnDispose($"{actions}?.Invoke();");
        OnDispose($"{actions} = null;");
        return Snippets.Statement($"{actions} += () => {expression};");
    }

    public async Task ApplyAsync(
        SolutionEditor editor, Func<INamedTypeSymbol, bool> isBeingFixed, CancellationToken token)
    {
        var plan = cleanup.Count == 0 ? null : DisposePlan.For(first.Type, isBeingFixed);
        if (plan?.Existing is { } method)
        {
            var id = editor.OriginalSolution.GetDocumentId(method.SyntaxTree, first.Document.Project.Id);
            var returnsValue = method.ReturnType is not PredefinedTypeSyntax && !method.Modifiers.Any(IsAsync);
            var part = await editor.GetDocumentEditorAsync(id, token).ConfigureAwait(false);
            part.ReplaceNode(method, (current, _) =>
                plan.Extend((MethodDeclarationSyntax)current, returnsValue, cleanup));
        }

        var home = await editor.GetDocumentEditorAsync(first.Document.Id, token).ConfigureAwait(false);
        home.ReplaceNode(Declaration, (current, _) =>
        {
            var type = (TypeDeclarationSyntax)current;
            if (plan is { Existing: null })
                type = plan.Create(type, first.Type, cleanup);
            var afterFields = type.Members.TakeWhile(member => member is FieldDeclarationSyntax).Count();
            return type.WithMembers(type.Members.InsertRange(afterFields, fields.Select(Snippets.Member)));
        });
    }

    private static bool IsAsync(SyntaxToken modifier) => modifier.Text == "async";
}
