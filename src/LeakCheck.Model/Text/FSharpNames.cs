namespace LeakCheck.Model;

/// <summary>What the F# compiler generated a type for.</summary>
internal enum FSharpForm
{
    /// <summary>A lambda, an object expression, or the rest of a computation expression after a <c>let!</c>.</summary>
    Closure,
    Sequence,

    /// <summary>A <c>task</c> in optimized code. Unoptimized code makes closures of it.</summary>
    Task,
}

/// <summary>
/// The names that the F# compiler generates, and those that the C# compiler gives to the same things. All other code
/// knows only the C# ones. A translation is null for a name that is not generated.
/// </summary>
internal static class FSharpNames
{
    public const string CoreAssembly = "FSharp.Core";
    public const string Collections = "Microsoft.FSharp.Collections";
    public const string AsyncLoop = "Trampoline";

    /// <summary>The method of FSharp.Core that runs the closures of a <c>task</c> in unoptimized code.</summary>
    public const string TaskBody = "System.Runtime.CompilerServices.IAsyncStateMachine.MoveNext";

    /// <summary>Whether a name has the form <c>name@12</c> or <c>name@12-3</c>, where 12 is its line.</summary>
    public static bool IsGenerated(string name) => name.Split('@') is [_, .., [>= '0' and <= '9', ..]];

    /// <summary>
    /// What a generated name has before its line: that of the member, variable or expression around it.
    /// </summary>
    public static string Stem(string name) => name[..name.LastIndexOf('@')];

    public static FSharpForm FormOf(IReadOnlyCollection<string> methods)
    {
        if (methods.Contains("GenerateNext"))
            return FSharpForm.Sequence;
        return methods.Contains("get_ResumptionPoint") ? FSharpForm.Task : FSharpForm.Closure;
    }

    /// <summary>A method's name may have a plus sign, which in a type's would stand for nesting.</summary>
    public static string Type(string name, FSharpForm form, string member) =>
        form == FSharpForm.Closure ? $"<>c__DisplayClass{name}" : $"<{member.Replace('+', '-')}>d__{name}";

    /// <summary>The class <c>$File</c> holds the values of the modules in a file.</summary>
    public static string? File(string type) => type is ['$', .. var file] ? file : null;

    public static string? Method(string name, FSharpForm form, string member) => (form, name) switch
    {
        (FSharpForm.Sequence, "GenerateNext") => "MoveNext",
        (FSharpForm.Closure, not (".ctor" or ".cctor")) => $"<{member}>b__{name}",
        _ => null,
    };

    /// <summary>A local function that captures nothing, or that the optimizer gave its captures as arguments.</summary>
    public static string LocalFunction(string name, string member) => $"<{member}>g__{Stem(name)}|{name}";

    /// <summary>A field of a generated type.</summary>
    public static string? Variable(string field, FSharpForm form) => (form, field) switch
    {
        (FSharpForm.Sequence, "pc") => "<>1__state",
        (FSharpForm.Sequence, "current") => "<>2__current",
        (FSharpForm.Task, "Data") => "<>t__builder",
        (FSharpForm.Task, _) when field.StartsWith("awaiter", StringComparison.Ordinal) => $"<>u__{field}",
        _ => field.Contains('@', StringComparison.Ordinal) ? $"<>{field}" : null,
    };

    /// <summary>The auto-property, record field or module value that a field stands for.</summary>
    public static string? PropertyOf(string field) => field is [_, .., '@'] || IsGenerated(field) ? Stem(field) : null;

    /// <summary>Whether a type of FSharp.Core is the one that keeps the handlers of an event.</summary>
    public static bool IsEvent(string type) => type.Split('`')[0] is "FSharpEvent" or "FSharpDelegateEvent";

    /// <summary>Whether a type of FSharp.Core is a mutable variable that closures share.</summary>
    public static bool IsCell(string type) => type == "FSharpRef";

    /// <summary>
    /// Whether a type of FSharp.Core keeps the closure with which a <c>task</c> or <c>async</c> goes on.
    /// </summary>
    public static bool IsResumption(string type) => type is "ResumptionDynamicInfo" or "AsyncActivationContents";

    /// <summary>Whether a type of FSharp.Core only passes the closures of an <c>async</c> along.</summary>
    public static bool IsAsyncPart(string type) =>
        type is "FSharpAsync" or "AsyncActivationAux" or AsyncLoop or "TrampolineHolder";
}
