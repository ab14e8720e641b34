using System.Runtime.InteropServices;

namespace LeakCheck.Inspection;

/// <summary>Says what an inspector's exit code means, and what to do about it.</summary>
internal static class InspectorExit
{
    /// <summary>On Unix a process that a signal ended has this code plus the signal's number.</summary>
    private const int Signalled = 128;
    private const int AccessViolation = unchecked((int)0xC000_0005);

    private enum Signal
    {
        IllegalInstruction = 4,
        BusError = 7,
        Kill = 9,
        BadAddress = 11,
        Terminate = 15,
    }

    /// <param name="code">The exit code.</param>
    /// <param name="errors">What it wrote to its standard error.</param>
    public static string Describe(int code, string errors)
    {
        var detail = errors.Length == 0 ? $"(code {code})" : $"(code {code}: {errors})";
        return (code == AccessViolation ? Signal.BadAddress : (Signal)(code - Signalled)) switch
        {
            Signal.Kill => $"was killed {detail}. The system does that when memory runs out, so check the limit.",
            Signal.Terminate => $"was told to end {detail}. Find what ends the test's child processes.",
            Signal.BadAddress or Signal.BusError or Signal.IllegalInstruction =>
                $"crashed in native code {detail} while it read {RuntimeInformation.FrameworkDescription}. "
                + "That is a bug in LeakCheck or in the runtime's debugging library. Please report it.",
            _ => $"failed {detail}. If its files are damaged, rebuild the tests. Otherwise please report it.",
        };
    }
}
