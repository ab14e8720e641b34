using System.Text.RegularExpressions;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace LeakCheck.Tests.Diagnosis;

internal static partial class PinnedText
{
    /// <summary>
    /// Line numbers and sizes are masked, and have tests of their own. Signatures are not, because a changed
    /// signature breaks the users' baselines. A difference fails the test but lets it go on, so that one run shows
    /// every text that changed, and whether the advice still works.
    /// </summary>
    public static void AssertEqual(string actual, string expected)
    {
        var masked = Size().Replace(LineNumber().Replace(actual, "#"), "#");
        if (masked == expected)
            return;

        var message = $"The pinned text (-) has changed (+):\n{Marked('-', expected)}\n{Marked('+', masked)}\n";
        TestExecutionContext.CurrentContext.CurrentResult.RecordAssertion(AssertionStatus.Failed, message, "");
    }

    private static string Marked(char mark, string text) =>
        string.Join('\n', text.Split('\n').Select(line => $"{mark}|{line}"));

    [GeneratedRegex(@"(?<=\.cs:)\d+")]
    private static partial Regex LineNumber();

    [GeneratedRegex(@"(?<=keeps? )[\d.,]+ \w+(?= alive)")]
    private static partial Regex Size();
}
