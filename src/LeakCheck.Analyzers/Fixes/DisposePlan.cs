using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Analyzers.Fixes;

/// <summary>Where a type's cleanup goes: into a method that it has, or into a new one.</summary>
internal sealed record DisposePlan
{
    /// <summary>The method to extend.</summary>
    public MethodDeclarationSyntax? Existing { get; private init; }

    private string Header { get; init; } = "";

    private string BaseCall { get; init; } = "";

    private bool AddsInterface { get; init; }

    private string? Flag { get; init; }

    /// <summary>Null if the type inherits a Dispose that it can neither override nor call.</summary>
    /// <param name="type">The type.</param>
    /// <param name="isBeingFixed">Whether a base class is getting its cleanup in the same edit.</param>
    public static DisposePlan? For(INamedTypeSymbol type, Func<INamedTypeSymbol, bool> isBeingFixed)
    {
        var own = Disposers(type).FirstOrDefault(method => !method.IsAbstract);
        if (own?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is MethodDeclarationSyntax declaration)
            return new DisposePlan { Existing = declaration, Flag = own.Parameters.FirstOrDefault()?.Name };

        if (type.GetMembers("Dispose").Any())
            return null;

        var bases = type.BaseType.WithBases().OfType<INamedTypeSymbol>().ToList();
        var inherited = bases.SelectMany(Disposers)
            .Where(method => method is { Name: "Dispose", DeclaredAccessibility: not Accessibility.Private })
            .OrderByDescending(method => method.Parameters.Length)
            .ToList();
        var nearest = inherited.GroupBy(method => method.Parameters.Length).Select(same => same.First()).ToList();
        if (nearest.Find(CanOverride) is { } overridable)
            return Override(overridable);

        if (nearest.Any(method => method.Parameters.IsEmpty))
            return AfterBase("new") with { AddsInterface = true };

        if (bases.Any(IsDisposable))
            return null;

        if (bases.Any(isBeingFixed))
            return AfterBase("override");

        var header = type.IsSealed ? "public void Dispose()" : "public virtual void Dispose()";
        return new DisposePlan { Header = header, AddsInterface = true };
    }

    /// <summary>Runs the statements first, before the method can return or drop what they use.</summary>
    public MethodDeclarationSyntax Extend(MethodDeclarationSyntax method, bool returnsValue, List<string> cleanup)
    {
        if (method.Body is null)
        {
            var old = Snippets.Statement(returnsValue ? "return __;" : "__;", StatementEdits.BodyOf(method));
            method = (MethodDeclarationSyntax)StatementEdits.WithBlock(method, Snippets.BlockOf([old]));
        }

        var guarded = method.Body!.Statements.OfType<IfStatementSyntax>()
            .FirstOrDefault(test => test.Condition.ToString() == Flag)?.Statement as BlockSyntax;
        var block = guarded ?? method.Body;
        var added = (guarded is null ? Guard(cleanup) : cleanup).Select(Snippets.Statement);
        var extended = block.WithStatements(block.Statements.InsertRange(0, added));
        if (!block.ToString().Contains('\n'))
            extended = Snippets.BlockOf(extended.Statements).WithTriviaFrom(block);
        return method.ReplaceNode(block, extended);
    }

    public TypeDeclarationSyntax Create(TypeDeclarationSyntax type, INamedTypeSymbol symbol, List<string> cleanup)
    {
        var method = Snippets.Member($"{Header} {{ {string.Join(" ", Guard(cleanup))} {BaseCall} }}");
        var lastVisible = type.Members.LastIndexOf(member => member is ConstructorDeclarationSyntax
            || (member is not BaseTypeDeclarationSyntax && member.Modifiers.Any(SyntaxKind.PublicKeyword)));
        type = type.WithMembers(type.Members.Insert(lastVisible < 0 ? type.Members.Count : lastVisible + 1, method));
        return AddsInterface && !symbol.Interfaces.Any(IsDisposable) ? WithInterface(type) : type;
    }

    private static TypeDeclarationSyntax WithInterface(TypeDeclarationSyntax type)
    {
        var last = type.BaseList?.GetLastToken()
            ?? type.ParameterList?.GetLastToken() ?? type.TypeParameterList?.GetLastToken() ?? type.Identifier;
        var name = Snippets.TypeName("global::System.IDisposable").WithTrailingTrivia(last.TrailingTrivia);
        var trimmed = type.ReplaceToken(last, last.WithTrailingTrivia());
        return (TypeDeclarationSyntax)trimmed.AddBaseListTypes(SyntaxFactory.SimpleBaseType(name));
    }

    private static DisposePlan AfterBase(string modifier) =>
        new() { Header = $"public {modifier} void Dispose()", BaseCall = "base.Dispose();" };

    private static bool IsDisposable(INamedTypeSymbol type) =>
        type.WithSupertypes().Any(super => super.SpecialType == SpecialType.System_IDisposable);

    private static bool CanOverride(IMethodSymbol method) =>
        (method.IsVirtual || method.IsAbstract || method.IsOverride) && !method.IsSealed;

    private static DisposePlan Override(IMethodSymbol method)
    {
        var access = method.DeclaredAccessibility == Accessibility.ProtectedOrInternal
            ? "protected"
            : SyntaxFacts.GetText(method.DeclaredAccessibility);
        var flag = method.Parameters.FirstOrDefault()?.Name;
        return new DisposePlan
        {
            Header = $"{access} override void Dispose({(flag is null ? "" : $"bool {flag}")})",
            BaseCall = method.IsAbstract ? "" : $"base.Dispose({flag});",
            Flag = flag,
        };
    }

    /// <summary>The best first: <c>Dispose(bool)</c>, <c>Dispose()</c>, <c>DisposeAsync()</c>.</summary>
    private static IEnumerable<IMethodSymbol> Disposers(INamedTypeSymbol type) =>
        from method in type.GetMembers().OfType<IMethodSymbol>()
        let name = method.PlainName()
        where name is "Dispose" or "DisposeAsync" && !method.IsStatic && method.Parameters.Length <= 1
        where method.Parameters.All(parameter => parameter.Type.SpecialType == SpecialType.System_Boolean)
        orderby name.Length, method.Parameters.Length descending
        select method.PartialImplementationPart ?? method;

    private List<string> Guard(List<string> cleanup) =>
        Flag is null ? cleanup : [$"if ({Flag}) {{ {string.Join(" ", cleanup)} }}"];
}
