using System.Text;

namespace LeakCheck.Model;

/// <summary>The failure text of leaks. Lines end in <c>\n</c> on every platform, so the text can be pinned.</summary>
internal static class LeakText
{
    public const string StillAlive = "still alive";

    private const int MostLeaksShown = 10;

    public static string Describe(IReadOnlyList<Leak> leaks)
    {
        var text = string.Join("\n\n", leaks.Take(MostLeaksShown).Select(Describe));
        return leaks.Count switch
        {
            1 => text,
            <= MostLeaksShown => $"{leaks.Count} separate leaks.\n\n{text}",
            _ => $"{leaks.Count} separate leaks; the first {MostLeaksShown} follow, and LeakException.Leaks has them all.\n\n{text}",
        };
    }

    public static string Describe(Leak leak)
    {
        var text = new StringBuilder(Subject(leak));
        if (leak.Traces.Count == 1)
        {
            text.Append(leak.Count == 1 ? ": " : ". For each, ");
            AppendHolder(text, leak, leak.Traces[0]);
        }
        else
        {
            var known = leak.Traces.Count(trace => trace.KnownReason is not null);
            text.Append(Invariant($": {leak.Traces.Count} independent holders ")).Append(known == 0 ? "must let go." : Invariant($"keep it, {known} of them known."));
            for (var i = 0; i < leak.Traces.Count; i++)
            {
                text.Append(Invariant($"\n\nHolder {i + 1} of {leak.Traces.Count}: "));
                AppendHolder(text, leak, leak.Traces[i]);
            }
        }

        if (leak.HasMoreHolders)
            text.Append("\n\nThere are more holders than these. Fix the ones above and run the test again.");
        if (leak.Folded.Count > 0)
            text.Append("\n\nAlive only through this leak: ").AppendJoin(", ", leak.Folded).Append('.');
        return text.ToString();
    }

    /// <summary>Names one object for the reader: <c>`editor` (Editor)</c>, or the type alone.</summary>
    public static string Label(string? name, string typeName) => name is null ? typeName : $"`{name}` ({typeName})";

    private static string Subject(Leak leak) => leak.Count == 1
        ? $"{Label(leak.Name, leak.TypeName)} is {leak.Complaint}"
        : Invariant($"{leak.Count:N0} {leak.TypeName} objects are {leak.Complaint}");

    private static void AppendHolder(StringBuilder text, Leak leak, LeakTrace trace)
    {
        text.Append(trace.Cause).Append(".\n\n");
        if (trace.Steps.Count > 0)
        {
            var size = ByteSize.Format(leak.RetainedBytes);
            var note = leak.RetainedBytes == 0 ? null : leak.Count == 1 ? $"(keeps {size} alive)" : $"(together they keep {size} alive)";
            text.Append(TraceText.Draw(trace.Steps, note)).Append("\n\n");
        }

        if (trace.KnownReason is not null)
            text.Append("Known leak: ").Append(trace.KnownReason).Append('\n');
        if (trace.Advice.Length > 0)
            text.Append("Fix: ").Append(trace.Advice).Append('\n');
        text.Append("Leak ").Append(trace.Signature);
    }

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);
}
