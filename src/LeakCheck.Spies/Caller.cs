using System.Diagnostics;
using Castle.DynamicProxy;
using LeakCheck.Callbacks;

namespace LeakCheck.Spies;

/// <summary>The user's code that ran a <c>+=</c> or <c>-=</c>.</summary>
/// <param name="Description">Its method, with the file and line if there are debug symbols.</param>
/// <param name="File">The source file, or null without debug symbols.</param>
/// <param name="Line">The line, or 0 without a file.</param>
internal sealed record Caller(string Description, string? File, int Line)
{
    public static Caller Find()
    {
        foreach (var frame in new StackTrace(fNeedFileInfo: true).GetFrames())
        {
            if (!IsProxyCode(frame) && CallSites.Describe(frame) is { } description)
                return new Caller(description, frame.GetFileName(), frame.GetFileLineNumber());
        }

        return new Caller("the runtime or a library", null, 0);
    }

    private static bool IsProxyCode(StackFrame frame) =>
        frame.GetMethod()?.Module.Assembly is { } assembly
        && (assembly.IsDynamic || assembly == typeof(Caller).Assembly || assembly == typeof(IInterceptor).Assembly);
}
