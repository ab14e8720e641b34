using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LeakCheck.Structure.Tests.Style;

/// <summary>
/// What keeps code readable a step at a time. Each rule gives the places that break it, as file:line.
/// </summary>
internal static class StyleRules
{
    public const int MostColumns = 120;

    private const int LinesForEachLongOne = 500;

    /// <summary>
    /// Syntax cannot tell what a method does, so these go by name. TryDequeue, TryPop and the like are left out: to
    /// take the next item through <c>out</c> is the idiom of a loop.
    /// </summary>
    private static readonly HashSet<string> Mutators =
    [
        "Add", "TryAdd", "AddOrUpdate", "GetOrAdd", "TryUpdate", "Insert", "Remove", "TryRemove", "RemoveAll",
        "RemoveWhere", "Enqueue", "Dequeue", "Push", "Pop", "Increment", "Decrement", "Exchange", "CompareExchange",
        "TrySetResult", "TrySetException", "TrySetCanceled",
    ];

    public static IEnumerable<string> LongLines(SyntaxTree file) =>
        from line in file.GetText().Lines
        where line.Span.Length > MostColumns
        select $"{file.FilePath}:{line.LineNumber + 1}";

    /// <summary>Every long line, once there are more than 0.2% of them.</summary>
    public static IReadOnlyList<string> ExcessOfLongLines(IReadOnlyList<SyntaxTree> files)
    {
        var allowed = files.Sum(file => file.GetText().Lines.Count) / LinesForEachLongOne;
        var found = files.SelectMany(LongLines).ToList();
        return found.Count > allowed ? found : [];
    }

    public static IEnumerable<string> NestedConditionals(SyntaxTree file) =>
        Find<ConditionalExpressionSyntax>(file, node => node.Ancestors().OfType<ConditionalExpressionSyntax>().Any());

    public static IEnumerable<string> DeclarationsByIsVar(SyntaxTree file) =>
        Find<VarPatternSyntax>(file, node => OwnerOf(node) is IsPatternExpressionSyntax);

    public static IEnumerable<string> SideEffectsInConditions(SyntaxTree file) =>
        Find<ExpressionSyntax>(file, node => IsSideEffect(node) && node.AncestorsAndSelf().Any(IsCondition));

    private static IEnumerable<string> Find<T>(SyntaxTree file, Func<T, bool> breaksRule)
        where T : SyntaxNode =>
        file.GetRoot().DescendantNodes().OfType<T>().Where(breaksRule).Select(Sources.PlaceOf).Distinct();

    /// <summary>What a pattern belongs to, looking through <c>and</c>, <c>or</c>, <c>not</c> and parentheses.</summary>
    private static SyntaxNode OwnerOf(PatternSyntax pattern) => pattern.Ancestors()
        .First(node => node is not (BinaryPatternSyntax or UnaryPatternSyntax or ParenthesizedPatternSyntax));

    private static bool IsSideEffect(ExpressionSyntax node) => node switch
    {
        AssignmentExpressionSyntax => node.Parent is not InitializerExpressionSyntax,
        InvocationExpressionSyntax call => Mutators.Contains(NameOf(call.Expression)),
        _ => node.Kind() is SyntaxKind.PreIncrementExpression or SyntaxKind.PostIncrementExpression
            or SyntaxKind.PreDecrementExpression or SyntaxKind.PostDecrementExpression,
    };

    private static string NameOf(ExpressionSyntax method) => method switch
    {
        MemberAccessExpressionSyntax access => NameOf(access.Name),
        MemberBindingExpressionSyntax binding => NameOf(binding.Name),
        SimpleNameSyntax name => name.Identifier.Text,
        _ => "",
    };

    private static bool IsCondition(SyntaxNode node) => node == node.Parent switch
    {
        IfStatementSyntax parent => parent.Condition,
        WhileStatementSyntax parent => parent.Condition,
        DoStatementSyntax parent => parent.Condition,
        ForStatementSyntax parent => parent.Condition,
        ConditionalExpressionSyntax parent => parent.Condition,
        WhenClauseSyntax parent => parent.Condition,
        CatchFilterClauseSyntax parent => parent.FilterExpression,
        _ => null,
    };
}
