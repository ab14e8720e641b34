using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Analyzers.Model;

/// <summary>What one file shows of how types are made. It goes by syntax and simple names, to stay cheap.</summary>
internal sealed class Constructions
{
    public Constructions(SyntaxTree file)
    {
        foreach (var node in file.GetRoot().DescendantNodes())
        {
            if (node is GenericNameSyntax call)
                RegisteredBy(call)?.UnionWith(call.TypeArgumentList.Arguments.Select(SimpleName));
            else if (node is BaseObjectCreationExpressionSyntax creation && TypeOf(creation) is { } type)
                Note(SimpleName(type), creation);
        }
    }

    /// <summary>Types that are registered as singletons, or made once for a static.</summary>
    public HashSet<string> Singletons { get; } = [];

    /// <summary>Types that are registered as transient or scoped.</summary>
    public HashSet<string> Transients { get; } = [];

    /// <summary>Types that are made as a part of another object: in its constructor, or with its <c>this</c>.</summary>
    public HashSet<string> Parts { get; } = [];

    /// <summary>Types that the entry point makes, or that the application object makes and keeps.</summary>
    public HashSet<string> Residents { get; } = [];

    private static TypeSyntax? TypeOf(BaseObjectCreationExpressionSyntax creation) => creation switch
    {
        ObjectCreationExpressionSyntax named => named.Type,
        { Parent.Parent: PropertyDeclarationSyntax property } => property.Type,
        _ => (creation.Parent?.Parent?.Parent as VariableDeclarationSyntax)?.Type,
    };

    private static string SimpleName(TypeSyntax type) => type switch
    {
        QualifiedNameSyntax qualified => qualified.Right.Identifier.Text,
        NullableTypeSyntax nullable => SimpleName(nullable.ElementType),
        _ => type.GetFirstToken().Text,
    };

    private HashSet<string>? RegisteredBy(SimpleNameSyntax method) => method.Identifier.Text switch
    {
        "AddSingleton" or "TryAddSingleton" or "AddKeyedSingleton" or "RegisterSingleton" or "Singleton" => Singletons,
        "AddTransient" or "TryAddTransient" or "AddScoped" or "TryAddScoped" => Transients,
        _ => null,
    };

    /// <summary>Whether the creation runs once for each object that has the member, or once for a static.</summary>
    private static bool IsOnce(SyntaxNode creation, SyntaxNode? member) => IsOnFirstUse(creation) || member switch
    {
        ConstructorDeclarationSyntax or FieldDeclarationSyntax => true,
        MethodDeclarationSyntax method => method.Identifier.Text == "InitializeComponent",
        _ => member is PropertyDeclarationSyntax && creation.Parent is EqualsValueClauseSyntax,
    };

    /// <summary><c>x ??= new()</c>, or <c>x ?? (x = new())</c>.</summary>
    private static bool IsOnFirstUse(SyntaxNode creation) => creation.Parent is AssignmentExpressionSyntax store
        && (store.IsKind(SyntaxKind.CoalesceAssignmentExpression)
            || store.Parent?.Parent.IsKind(SyntaxKind.CoalesceExpression) == true);

    /// <summary>A lambda can run any number of times, except the factory of a <c>Lazy</c>.</summary>
    private static bool RunsByItself(SyntaxNode node) => node is MemberDeclarationSyntax
        || (node is LambdaExpressionSyntax && !IsLazy(node.Parent?.Parent?.Parent));

    private static bool IsLazy(SyntaxNode? node) => node is BaseObjectCreationExpressionSyntax creation
        && TypeOf(creation) is { } type && SimpleName(type) == "Lazy";

    private void Note(string type, BaseObjectCreationExpressionSyntax creation)
    {
        var member = creation.Ancestors().FirstOrDefault(RunsByItself) as MemberDeclarationSyntax;
        var isOnce = member is not null && IsOnce(creation, member);
        var isRegistered = creation.Ancestors().OfType<InvocationExpressionSyntax>()
            .Any(call => call.Expression is MemberAccessExpressionSyntax it && RegisteredBy(it.Name) == Singletons);
        var maker = (member?.Parent as ClassDeclarationSyntax)?.Identifier.Text;
        if (isRegistered || (isOnce && member!.Modifiers.Any(SyntaxKind.StaticKeyword)))
            Singletons.Add(type);
        else if (maker == "Program" || (maker == "App" && creation.Parent is AssignmentExpressionSyntax))
            Residents.Add(type);
        else if (isOnce || creation.ArgumentList?.Arguments.Any(it => it.Expression is ThisExpressionSyntax) == true)
            Parts.Add(type);
    }
}
