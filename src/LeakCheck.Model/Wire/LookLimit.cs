using System.Globalization;

namespace LeakCheck.Model;

/// <summary>How long one look at the heap may take before the inspector is ended.</summary>
internal static class LookLimit
{
    public const string Variable = "LEAKCHECK_INSPECTOR_TIMEOUT";

    private const double DefaultSeconds = 60;
    private const double MostSeconds = 86_400;

    /// <exception cref="FormatException">The variable is set to something other than a number of seconds.</exception>
    public static TimeSpan Read()
    {
        var text = Environment.GetEnvironmentVariable(Variable);
        if (string.IsNullOrWhiteSpace(text))
            return TimeSpan.FromSeconds(DefaultSeconds);

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds);
        return isNumber && seconds is > 0 and <= MostSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new FormatException(
                $"{Variable} is \"{text}\". Set it to a number of seconds up to {MostSeconds}, or unset it.");
    }
}
