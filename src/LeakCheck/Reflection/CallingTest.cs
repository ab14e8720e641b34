using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Model;

namespace LeakCheck.Reflection;

/// <summary>Names the running test from the stack, for a suite that has no test framework hook.</summary>
internal static class CallingTest
{
    private const BindingFlags AnyMethod =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    private static readonly string[] OwnAssemblies =
    [
        "LeakCheck", "LeakCheck.Spies", "LeakCheck.DotMemoryUnit",
        "LeakCheck.NUnit", "LeakCheck.Xunit", "LeakCheck.MSTest", "LeakCheck.TUnit",
    ];

    private static readonly string[] TestAttributes =
    [
        "TestAttribute",
        "TestCaseAttribute",
        "TestCaseSourceAttribute",
        "TheoryAttribute",
        "FactAttribute",
        "TestMethodAttribute",
    ];

    /// <summary>
    /// The nearest test method, so that tests which share a helper keep their own names; failing that, the method that
    /// called LeakCheck. Null when the check has resumed after an await, as the frames below it are then a stranger's.
    /// </summary>
    public static string? Name()
    {
        if (Method() is not { } caller)
            return null;

        var name = Parse(caller);
        return $"{name.Owner.OwnerDefinition}.{(name.Member == "<Main>$" ? "Main" : name.Member)}";
    }

    /// <summary>The method that <see cref="Name"/> goes by.</summary>
    public static MethodBase? Method()
    {
        var callers = Callers();
        return callers.Count == 0 || IsRuntimes(callers[0]) ? null : callers.Find(IsTest) ?? callers[0];
    }

    /// <summary>The methods on the stack beneath LeakCheck's own.</summary>
    public static List<MethodBase> Callers() =>
    [
        .. new StackTrace(fNeedFileInfo: false).GetFrames()
            .Select(frame => frame.GetMethod())
            .OfType<MethodBase>()
            .Where(method => method.DeclaringType is not null)
            .SkipWhile(method => IsOwn(method.Module.Assembly)),
    ];

    public static bool IsRuntimes(MethodBase method) => method.Module.Assembly == typeof(object).Assembly;

    public static bool IsOwn(Assembly assembly) => OwnAssemblies.Contains(assembly.GetName().Name);

    public static bool HasTests(Type type) => type.GetMethods().Any(IsTest);

    private static MethodName Parse(MethodBase method) =>
        MethodName.Parse(TypeName.Parse(method.DeclaringType!.ToString()), method.Name);

    public static bool IsTest(MethodBase method)
    {
        if (IsRuntimes(method))
            return false;

        try
        {
            var attributes = AsWritten(method).SelectMany(written => written.CustomAttributes);
            return attributes.Any(attribute => MarksTest(attribute.AttributeType));
        }
        catch (Exception exception) when (exception is IOException or TypeLoadException)
        {
            // An attribute from an assembly that was not deployed. The test framework's own is, so this is no test.
            return false;
        }
    }

    /// <summary>
    /// The attributes of an <c>async</c> method are on its stub, and the frame is its state machine's.
    /// </summary>
    public static IEnumerable<MethodBase> AsWritten(MethodBase method)
    {
        var type = method.DeclaringType;
        if (type?.DeclaringType is not { } owner || !type.IsAssignableTo(typeof(IAsyncStateMachine)))
            return [method];
        return owner.GetMember(Parse(method).Member, MemberTypes.Method, AnyMethod).Cast<MethodBase>();
    }

    private static bool MarksTest(Type? attribute) =>
        attribute is not null && (TestAttributes.Contains(attribute.Name) || MarksTest(attribute.BaseType));
}
