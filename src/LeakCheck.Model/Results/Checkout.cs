namespace LeakCheck.Model;

/// <summary>
/// Finds the repository, and shortens paths that were written on any operating system to paths inside it.
/// </summary>
internal static class Checkout
{
    /// <summary>
    /// The folder that a build with <c>ContinuousIntegrationBuild</c> set writes in place of the real one.
    /// </summary>
    private const string DeterministicRoot = "/_";

    /// <summary>
    /// The nearest folder at or above <paramref name="start"/> that has a <c>.git</c> folder or file.
    /// </summary>
    public static string? Find(string start)
    {
        for (var folder = start; !string.IsNullOrEmpty(folder); folder = Path.GetDirectoryName(folder))
        {
            if (Path.Exists(Path.Combine(folder, ".git")))
                return Path.TrimEndingDirectorySeparator(folder);
        }

        return null;
    }

    /// <summary>
    /// Returns the path below the first root that contains it, or else the whole path; with forward slashes.
    /// </summary>
    public static string Relative(string path, IEnumerable<string?> roots)
    {
        path = path.Replace('\\', '/');
        var comparison = HasDrive(path) ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        foreach (var root in roots.Append(DeterministicRoot).OfType<string>())
        {
            var prefix = root.Replace('\\', '/').TrimEnd('/') + "/";
            if (path.StartsWith(prefix, comparison))
                return path[prefix.Length..];
        }

        return path;
    }

    /// <summary>Whether a path that <see cref="Relative"/> returned lies in the repository.</summary>
    public static bool Contains(string path) =>
        path.Length > 0 && path[0] != '/' && !HasDrive(path) && !path.Split('/').Contains("..");

    private static bool HasDrive(string path) => path is [_, ':', '/', ..];
}
