namespace LeakCheck.Analysis.Advice;

/// <summary>Tells which assemblies are parts of one library, such as its abstractions and its engine.</summary>
internal static class Packages
{
    public static bool AreKin(IEnumerable<string> assemblies, string other) =>
        assemblies.Select(FamilyOf).Contains(FamilyOf(other));

    public static bool IsPlatform(string assembly) => assembly.StartsWith("System.", StringComparison.Ordinal);

    /// <summary>Whether the compiler calls it for the user, as F# does to build a task or an event.</summary>
    public static bool IsLanguage(string assembly) => assembly == "FSharp.Core";

    /// <summary>Packages of one maker share the start of their names. The platform's share too much.</summary>
    private static string FamilyOf(string assembly)
    {
        var parts = assembly.Split('.');
        return string.Join('.', parts.Take(parts[0] is "System" or "Microsoft" ? 3 : 1));
    }
}
