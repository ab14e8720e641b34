using System.Globalization;

namespace LeakCheck.Checking;

/// <summary>The least timeout that this machine allows, which a slow one raises from outside the code.</summary>
internal static class TimeoutFloor
{
    private const string Variable = "LEAKCHECK_TIMEOUT";

    /// <summary>More than this was surely meant as milliseconds.</summary>
    private const int MostSeconds = 600;

    /// <summary>A timeout of zero says that no work may be in flight, which holds on any machine.</summary>
    /// <exception cref="InspectionException">The variable has a bad value.</exception>
    public static TimeSpan Raise(TimeSpan timeout)
    {
        var floor = Read();
        return timeout > TimeSpan.Zero && timeout < floor ? floor : timeout;
    }

    private static TimeSpan Read()
    {
        var text = Environment.GetEnvironmentVariable(Variable);
        if (string.IsNullOrWhiteSpace(text))
            return TimeSpan.Zero;

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds);
        if (isNumber && seconds is >= 0 and <= MostSeconds)
            return TimeSpan.FromSeconds(seconds);

        throw new InspectionException(
            $"{Variable} is \"{text}\", which is not a number of seconds from 0 to {MostSeconds}. "
            + "Set it to one, such as 10 or 2.5, or unset it.");
    }
}
