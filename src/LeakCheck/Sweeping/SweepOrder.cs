using System.Reflection;

namespace LeakCheck.Sweeping;

/// <summary>That a test is to be swept, and how.</summary>
/// <param name="Fails">Whether a finding fails the test, or is only recorded.</param>
/// <param name="Assemblies">The further assemblies that count as the user's.</param>
internal sealed record SweepOrder(bool Fails, IReadOnlyList<string> Assemblies)
{
    public const string Variable = "LEAKCHECK_SWEEP";

    /// <summary>Returns null for a test that is not swept.</summary>
    /// <param name="attributes">Those that cover the test.</param>
    /// <param name="isSkipped">Whether a <c>[SkipLeakDetection]</c> covers it too.</param>
    /// <exception cref="InvalidOperationException">An attribute or the variable is misused.</exception>
    public static SweepOrder? Of(IReadOnlyList<SweepForLeaksAttribute> attributes, bool isSkipped)
    {
        var onlyReports = Environment.GetEnvironmentVariable(Variable)?.Trim().ToUpperInvariant() switch
        {
            null or "" => false,
            "REPORT" => true,
            _ => throw new InvalidOperationException(
                $"{Variable} is \"{Environment.GetEnvironmentVariable(Variable)}\". Set it to \"report\", or unset it."),
        };
        if (attributes.Count == 0 && (isSkipped || !onlyReports))
            return null;

        var names = attributes.SelectMany(attribute => attribute.Assemblies ?? [""]).Select(Resolve);
        return new SweepOrder(!onlyReports, [.. names.Distinct().Order(StringComparer.Ordinal)]);
    }

    private static string Resolve(string name)
    {
        try
        {
            return Assembly.Load(name).GetName().Name!;
        }
        catch (Exception exception) when (exception is IOException or ArgumentException or BadImageFormatException)
        {
            throw new InvalidOperationException(
                $"[SweepForLeaks] names the assembly \"{name}\", which the tests cannot load. "
                + "Give its simple name, as in [SweepForLeaks(\"Acme.Core\")].",
                exception);
        }
    }
}
