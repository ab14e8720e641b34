using System.Diagnostics;
using LeakCheck.Model;

namespace LeakCheck.Callbacks;

/// <summary>Words a stack frame for the reader of a failure.</summary>
internal static class CallSites
{
    private static readonly string[] Plumbing = ["System.", "Microsoft.", "NUnit.", "Xunit."];

    /// <summary>Returns null for a frame of LeakCheck, the runtime or a test framework.</summary>
    public static string? Describe(StackFrame frame)
    {
        if (frame.GetMethod() is not { DeclaringType: { } type } method || type.Assembly == typeof(CallSites).Assembly)
            return null;

        var name = TypeName.Parse(type.ToString());
        var file = frame.GetFileName();
        if (file is null && Array.Exists(Plumbing, prefix => name.Definition.StartsWith(prefix, StringComparison.Ordinal)))
            return null;

        var place = file is null ? "" : $" ({TraceText.FileName(file)}:{frame.GetFileLineNumber()})";
        return MethodName.Parse(name, method.Name).Display + place;
    }
}
