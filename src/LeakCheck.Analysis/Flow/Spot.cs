using System.Reflection.Emit;
using System.Reflection.Metadata;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Flow;

/// <summary>An instruction in the user's code.</summary>
internal sealed record Spot(MethodCode Method, int Offset)
{
    public SourceLine? Line => Method.LineAt(Offset);

    /// <summary>The member that its author wrote it in.</summary>
    public MethodName Author => AuthorOf(Method);

    /// <summary>A phrase such as "at Editor.cs:12, in Editor.Open".</summary>
    public string Phrase => Line is { } line
        ? FormattableString.Invariant($"at {TraceText.FileName(line.File)}:{line.Line}, in {Author.Container}")
        : $"in {Author.Container}";

    /// <summary>Whether a method that has come to an earlier place cannot return without coming to this one.</summary>
    public bool IsSureAfter(Spot earlier)
    {
        var isLater = earlier.Method == Method && earlier.Offset <= Offset;
        if (!isLater || Method.Module.Body(Method.Definition) is not { } body)
            return false;

        // What a using statement disposes, it first tests for null.
        var between = Instruction.Read(body).Where(step => step.Offset > earlier.Offset && step.Offset < Offset);
        return body.ExceptionRegions.Any(IsInFinally) || !between.Any(step =>
            step.Code.FlowControl == FlowControl.Return || step.Targets.Any(target => target > Offset));

        bool IsInFinally(ExceptionRegion region) => region.Kind == ExceptionRegionKind.Finally
            && Offset >= region.HandlerOffset && Offset < region.HandlerOffset + region.HandlerLength;
    }

    public static MethodName AuthorOf(MethodCode method) =>
        MethodName.Parse(TypeName.Parse(method.Type.RuntimeName), method.Name);
}
