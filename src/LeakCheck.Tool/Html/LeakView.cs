using LeakCheck.Tool.Nights;
using LeakCheck.Tool.Reporting;

namespace LeakCheck.Tool.Html;

/// <summary>What <c>leak.liquid</c> shows. A null is left out of the page.</summary>
internal sealed class LeakView(ReportedLeak leak)
{
    private readonly SeenLeak? finding = leak.Finding;

    public string Signature => leak.Signature;

    public string Subject => finding?.Subject ?? leak.Title.Split(": ", 2)[0];

    public string? Cause => finding?.Cause ?? leak.Title.Split(": ", 2).ElementAtOrDefault(1);

    public string? KindId => finding?.KindId;

    public string? Kind => finding is null ? null : Wording.Words(finding.KindId);

    public string? Size => finding is { KeptBytes: > 0 } ? ByteSize.Format(finding.KeptBytes) : null;

    public string? Growth => finding?.Growth;

    public TestList? Among => finding is { Among.Count: > 0 } ? new TestList(finding.Among) : null;

    public string? Narrowing => Among is null ? null : Wording.Narrowing;

    public string? Advice => OrNull(finding?.Trace.Advice);

    public string? Details => OrNull(finding?.Details);

    public string? Reason => OrNull(leak.Reason);

    public string? FirstSeen => leak.FirstSeen is { } date ? Wording.Date(date) : null;

    public string? LastSeen => finding is null && leak.LastSeen is { } date ? Wording.Date(date) : null;

    public bool CanLeaveBaseline => leak is { Standing: Standing.Fixed, IsInBaseline: true };

    public string? Objects => finding is { Objects: > 1 } ? $"{finding.Objects:N0} in one check" : null;

    public string? Types => finding is { Types.Count: > 1 } ? string.Join(", ", finding.Types) : null;

    public string? Folded => OrNull(string.Join(", ", finding?.Leak.Folded ?? []));

    public string? Platforms => OrNull(string.Join(" · ", finding?.Platforms ?? []));

    public string? Assertion => finding?.Example.Place?.ToString();

    public IReadOnlyCollection<string> OtherHolders => finding?.OtherHolders ?? [];

    public string? RawPath => OrNull(string.Join('\n', finding?.Trace.RawPath ?? []));

    public TestList Tests { get; } = new(leak.TestNames);

    public string TestsHeading => leak.Standing switch
    {
        Standing.Fixed => "No longer in",
        Standing.Unchecked => "Waiting for",
        _ => "Seen in",
    };

    /// <summary>
    /// The path of a cycle or a capture begins at an object that the test named, which need not have a root.
    /// </summary>
    public string Start => finding?.Trace.Kind is LeakKind.RetainCycle or LeakKind.Capture ? "Start" : "Root";

    /// <summary>Each step is an arrow and the object that it leads to.</summary>
    public IEnumerable<object> Steps
    {
        get
        {
            var steps = finding?.Trace.Steps ?? [];
            var cut = steps.TakeWhile(step => !step.IsCut).Count();
            return steps.Select((step, index) => new
            {
                step.Description,
                step.IsCut,
                IsPastCut = index >= cut,
                Type = step.TypeName ?? (index == steps.Count - 1 ? finding!.Leak.TypeName : null),
                Path = FileLine.Of(step.File, step.Line)?.ToString(),
                File = step.File is null ? null : new FileLine(TraceText.FileName(step.File), step.Line).ToString(),
            });
        }
    }

    private static string? OrNull(string? text) => string.IsNullOrEmpty(text) ? null : text;
}
