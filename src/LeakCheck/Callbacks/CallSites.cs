using System.Diagnostics;
using System.Reflection;
using LeakCheck.Model;
using LeakCheck.Reflection;

namespace LeakCheck.Callbacks;

/// <summary>Words a stack frame for the reader of a failure.</summary>
internal static class CallSites
{
    private static readonly string[] Plumbing = ["System.", "Microsoft.", "NUnit.", "Xunit."];

    /// <summary>Returns null for a frame of LeakCheck, the runtime or a test framework.</summary>
    public static string? Describe(StackFrame frame)
    {
        if (frame.GetMethod() is not { DeclaringType: { } type } method || CallingTest.IsOwn(type.Assembly))
            return null;

        var name = TypeName.Parse(type.ToString());
        var file = frame.GetFileName();
        var isPlumbing = Array.Exists(Plumbing, prefix => name.Definition.StartsWith(prefix, StringComparison.Ordinal));
        if (file is null && isPlumbing)
            return null;

        var place = file is null ? "" : $" ({TraceText.FileName(file)}:{frame.GetFileLineNumber()})";
        return Name(method) + place;
    }

    /// <summary>Spells a method as its author knows it: <c>Editor.Close</c>, <c>lambda in Editor.Open</c>.</summary>
    public static string Name(MethodBase method) => Describe(method).Name;

    public static (string Name, bool IsLambda) Describe(MethodBase method)
    {
        if (method.DeclaringType is not { } type)
            return ("a generated method", false);

        var source = MethodName.Parse(TypeName.Parse(type.ToString()), method.Name);
        return (source.Display, source.IsLambda);
    }
}
