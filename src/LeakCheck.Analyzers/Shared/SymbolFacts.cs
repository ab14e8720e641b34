namespace LeakCheck.Analyzers.Shared;

/// <summary>Small questions about one symbol. Types go by name, so that no library has to be referenced.</summary>
internal static class SymbolFacts
{
    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static bool IsNamed(this ITypeSymbol? type, string space, string name) =>
        type?.Name == name && type.Namespace() == space;

    public static string Namespace(this ISymbol symbol) => symbol.ContainingNamespace?.ToDisplayString() ?? "";

    public static bool IsIn(this ISymbol? symbol, string space) =>
        symbol is not null && $"{symbol.Namespace()}.".StartsWith($"{space}.", StringComparison.Ordinal);

    /// <summary>The name without the interface of an explicit implementation.</summary>
    public static string PlainName(this ISymbol member) => member.Name.Split('.').Last();

    public static bool StartsWithAny(this ISymbol symbol, IEnumerable<string> words) =>
        words.Any(word => symbol.Name.StartsWith(word, StringComparison.Ordinal));

    public static IEnumerable<ITypeSymbol> WithBases(this ITypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
            yield return type;
    }

    public static IEnumerable<ITypeSymbol> WithSupertypes(this ITypeSymbol? type) =>
        type is null ? [] : type.WithBases().Concat(type.AllInterfaces);

    public static bool IsObservable(this ITypeSymbol? type) =>
        type.WithSupertypes().Any(super => super.IsNamed("System", "IObservable"));

    public static bool IsTask(this ITypeSymbol? type) =>
        type.IsNamed("System.Threading.Tasks", "Task") || type.IsNamed("System.Threading.Tasks", "ValueTask");

    /// <summary>Whether a value of this type is an object whose life could matter.</summary>
    public static bool IsObject(this ITypeSymbol? type) =>
        type is { IsReferenceType: true, SpecialType: not SpecialType.System_String, TypeKind: not TypeKind.Error };

    public static ITypeSymbol? ValueType(this ISymbol symbol) => symbol switch
    {
        ILocalSymbol local => local.Type,
        IParameterSymbol parameter => parameter.Type,
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        IEventSymbol @event => @event.Type,
        _ => symbol as ITypeSymbol,
    };

    /// <summary>Whether it has one of these attributes, named without their suffix.</summary>
    public static bool IsMarked(this ISymbol symbol, params string[] names) => symbol.GetAttributes()
        .Any(attribute => names.Any(name => attribute.AttributeClass?.Name == $"{name}Attribute"));

    public static string ShortName(this ITypeSymbol type) => type.WithNullableAnnotation(NullableAnnotation.None)
        .ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
}
