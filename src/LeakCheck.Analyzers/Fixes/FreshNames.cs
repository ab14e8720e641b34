namespace LeakCheck.Analyzers.Fixes;

/// <summary>Names for new fields and variables that clash with nothing in a type, in the type's own style.</summary>
internal sealed class FreshNames(INamedTypeSymbol type)
{
    private readonly HashSet<string> taken =
    [
        .. type.WithBases().SelectMany(owner => owner.GetMembers()).Select(member => member.Name),
        .. type.DeclaringSyntaxReferences.SelectMany(part => part.GetSyntax().DescendantTokens())
            .Select(token => token.ValueText),
    ];

    private readonly bool underscores = type.GetMembers().OfType<IFieldSymbol>()
        .Any(field => field.Name.StartsWith("_", StringComparison.Ordinal));

    public string Field(string name) => Plain(underscores ? $"_{name}" : name);

    public string Plain(string name)
    {
        var fresh = Unused(name);
        taken.Add(fresh);
        return fresh;
    }

    /// <summary>A name for a scope of its own, which later scopes may have too.</summary>
    public string Unused(string name)
    {
        var fresh = name;
        for (var number = 2; taken.Contains(fresh); number++)
            fresh = $"{name}{number}";
        return fresh;
    }
}
