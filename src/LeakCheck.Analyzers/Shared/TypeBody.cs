namespace LeakCheck.Analyzers.Shared;

/// <summary>All the code of one type, in all its parts, indexed by what it names.</summary>
internal sealed class TypeBody
{
    private readonly Dictionary<IOperation, ISymbol> owners = [];
    private readonly ILookup<ISymbol?, IOperation> uses;
    private readonly ILookup<ISymbol?, IOperation> values;

    public TypeBody(INamedTypeSymbol type, IEnumerable<(ISymbol Owner, IOperation Block)> blocks)
    {
        Type = type;
        foreach (var (owner, block) in blocks)
            owners[block.Root()] = owner;

        All = [.. owners.Keys
            .OrderBy(root => root.Syntax.SyntaxTree.FilePath, StringComparer.Ordinal)
            .ThenBy(root => root.Syntax.SpanStart)
            .SelectMany(root => root.DescendantsAndSelf())];
        uses = All.Where(use => use.Symbol() is not null).ToLookup(OperationFacts.Symbol, Comparer);
        values = All.SelectMany(Stores).ToLookup(store => store.Target, store => store.Value, Comparer);
    }

    public INamedTypeSymbol Type { get; }

    /// <summary>Every operation, in the order of the source.</summary>
    public IReadOnlyList<IOperation> All { get; }

    private static IEqualityComparer<ISymbol?> Comparer => SymbolEqualityComparer.Default;

    /// <summary>The member whose code holds the operation.</summary>
    public ISymbol MemberOf(IOperation operation) => owners[operation.Root()];

    public IEnumerable<IOperation> Uses(ISymbol symbol) => uses[symbol.OriginalDefinition];

    public IEnumerable<IOperation> Reads(ISymbol symbol) => Uses(symbol).Where(use => !use.IsWritten());

    /// <summary>What the type puts into a variable or member, or returns from a getter, other than null.</summary>
    public IEnumerable<IOperation> Values(ISymbol symbol) =>
        values[symbol.OriginalDefinition].Where(value => !value.IsNull());

    /// <summary>The value itself or, for a local variable that is given one value, that value.</summary>
    public IOperation Follow(IOperation value)
    {
        // Code that does not compile can define variables by each other.
        const int MostHops = 8;
        var current = value.Bare();
        for (var hop = 0; hop < MostHops && current is ILocalReferenceOperation local; hop++)
        {
            if (Values(local.Local).Count() != 1)
                break;
            current = Values(local.Local).Single().Bare();
        }

        return current;
    }

    private IEnumerable<(ISymbol? Target, IOperation Value)> Stores(IOperation operation) => operation switch
    {
        ISimpleAssignmentOperation store => [(store.Target.Symbol(), store.Value)],
        ICoalesceAssignmentOperation store => [(store.Target.Symbol(), store.Value)],
        ISymbolInitializerOperation store => [(store.Value.Destination(), store.Value)],
        IDeconstructionAssignmentOperation store => Pairs(store.Target, store.Value.Bare()),
        IIsPatternOperation { Pattern: IDeclarationPatternOperation pattern } test =>
            [(pattern.DeclaredSymbol, test.Value)],
        IIsPatternOperation { Pattern: IRecursivePatternOperation pattern } test =>
            [(pattern.DeclaredSymbol, test.Value)],
        IReturnOperation { ReturnedValue: { } value } when operation.Function() is null =>
            [((MemberOf(operation) as IMethodSymbol)?.AssociatedSymbol, value)],
        _ => [],
    };

    private static IEnumerable<(ISymbol?, IOperation)> Pairs(IOperation targets, IOperation sources) =>
        targets is ITupleOperation left && sources is ITupleOperation right
            ? left.Elements.Zip(right.Elements, (target, source) => (target.Symbol(), source))
            : [];
}
