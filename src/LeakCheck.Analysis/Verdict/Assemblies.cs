using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Tells whose code an assembly is. One that is not listed is the user's, which exempts and hides nothing.</summary>
internal static class Assemblies
{
    private static readonly string[] Own = ["LeakCheck", "LeakCheck.NUnit", "LeakCheck.Xunit", "LeakCheck.MSTest", "LeakCheck.DotMemoryUnit"];

    /// <summary>A spy holds handlers as a publisher does, so unlike the rest of LeakCheck it is never scaffolding.</summary>
    private static readonly string[] Libraries =
    [
        "System", "Microsoft.Extensions", "Microsoft.Win32", "Microsoft.CSharp", "CommunityToolkit.Mvvm",
        "Moq", "NSubstitute", "FakeItEasy", "Castle.Core", "DynamicProxyGenAssembly2", "LeakCheck.Spies",
    ];

    public static Origin OriginOf(string assembly)
    {
        if (Own.Contains(assembly))
            return Origin.LeakCheck;

        // The people who write these libraries have tests too.
        if (assembly.EndsWith("Tests", StringComparison.OrdinalIgnoreCase) || assembly.EndsWith(".Test", StringComparison.OrdinalIgnoreCase))
            return Origin.User;
        if (IsAmong(assembly, TestFrameworks.AssertionLibraries))
            return Origin.AssertionLibrary;
        return IsAmong(assembly, TestFrameworks.Runners) ? Origin.TestRunner : IsAmong(assembly, Libraries) ? Origin.Library : Origin.User;
    }

    /// <summary>NUnit keeps its constraints in the same assembly as its runner, and a generated assembly may have no name to read.</summary>
    public static Origin Refine(Origin origin, TypeName name) => name.Namespace == "Castle.Proxies" ? Origin.Library
        : origin == Origin.TestRunner && name.Namespace.StartsWith("NUnit.Framework.Constraints", StringComparison.Ordinal) ? Origin.AssertionLibrary : origin;

    private static bool IsAmong(string assembly, string[] families) => Array.Exists(
        families,
        family => assembly.StartsWith(family, StringComparison.OrdinalIgnoreCase) && (assembly.Length == family.Length || assembly[family.Length] == '.'));
}
