using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>The libraries that LeakCheck knows, and so whose code an assembly is.</summary>
/// <param name="libraries">The first that owns a type gets it.</param>
/// <param name="fallback">Stands for any other library code.</param>
internal sealed class LibraryCatalog(IReadOnlyList<Library> libraries, Library fallback) : IOrigins
{
    private static readonly string[] Own =
    [
        "LeakCheck", "LeakCheck.DotMemoryUnit",
        "LeakCheck.NUnit", "LeakCheck.Xunit", "LeakCheck.MSTest", "LeakCheck.TUnit",
    ];

    private static readonly string[] Platform =
        ["System", "Microsoft.Extensions", "Microsoft.Win32", "Microsoft.CSharp", .. LanguageRuntimes.Assemblies];

    private readonly string[] families = [.. Platform, .. libraries.SelectMany(library => library.Assemblies)];
    private readonly IGeneratesTypes[] generators = [.. libraries.OfType<IGeneratesTypes>()];

    public IReadOnlyList<Library> All => libraries;

    public Library Owner(HeapType type) => libraries.FirstOrDefault(library => library.Owns(type)) ?? fallback;

    /// <summary>An assembly that is not listed is the user's, which exempts and hides nothing.</summary>
    public Party OfAssembly(string name)
    {
        if (Own.Contains(name))
            return Party.LeakCheck;

        // The people who write these libraries have tests too.
        if (IsTestAssembly(name))
            return Party.User;
        if (IsAmong(name, TestFrameworks.AssertionLibraries))
            return Party.AssertionLibrary;
        if (IsAmong(name, TestFrameworks.Runners))
            return Party.TestRunner;

        return IsAmong(name, families) ? Party.Library : Party.User;
    }

    public Party OfType(TypeName name, Party assembly)
    {
        if (Array.Exists(generators, library => library.Generated(name)))
            return Party.Library;
        if (TestFrameworks.IsGeneratedForRunner(name))
            return Party.TestRunner;

        return assembly == Party.TestRunner && TestFrameworks.IsConstraint(name) ? Party.AssertionLibrary : assembly;
    }

    private static bool IsTestAssembly(string name) => name.EndsWith("Tests", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith(".Test", StringComparison.OrdinalIgnoreCase);

    private static bool IsAmong(string name, string[] families) => Array.Exists(families, family =>
        name.StartsWith(family, StringComparison.OrdinalIgnoreCase)
        && (name.Length == family.Length || name[family.Length] == '.'));
}
