using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Model;

namespace LeakCheck.Recording;

/// <summary>Names the running test from the stack, for a suite that has no test framework hook.</summary>
internal static class CallingTest
{
    private const BindingFlags AnyMethod =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly string[] OwnAssemblies =
        ["LeakCheck", "LeakCheck.Spies", "LeakCheck.DotMemoryUnit", "LeakCheck.NUnit", "LeakCheck.Xunit", "LeakCheck.MSTest"];

    private static readonly string[] TestAttributes =
        ["TestAttribute", "TestCaseAttribute", "TestCaseSourceAttribute", "TheoryAttribute", "FactAttribute", "TestMethodAttribute"];

    /// <summary>
    /// The nearest test method, so that tests which share a helper keep their own names; failing that, the method that
    /// called LeakCheck. Null when the check has resumed after an await, as the frames below it are then a stranger's.
    /// </summary>
    public static string? Name()
    {
        var callers = new StackTrace(fNeedFileInfo: false).GetFrames()
            .Select(frame => frame.GetMethod())
            .OfType<MethodBase>()
            .Where(method => method.DeclaringType is not null)
            .SkipWhile(method => IsOwn(method.Module.Assembly))
            .ToList();
        if (callers.Count == 0 || callers[0].Module.Assembly == typeof(object).Assembly)
            return null;

        var caller = callers.Find(IsTest) ?? callers[0];
        var name = Parse(caller);
        return $"{name.Owner.OwnerDefinition}.{(name.Member == "<Main>$" ? "Main" : name.Member)}";
    }

    public static bool IsOwn(Assembly assembly) => OwnAssemblies.Contains(assembly.GetName().Name);

    public static bool HasTests(Type type) => type.GetMethods().Any(IsTest);

    private static MethodName Parse(MethodBase method) => MethodName.Parse(TypeName.Parse(method.DeclaringType!.ToString()), method.Name);

    private static bool IsTest(MethodBase method)
    {
        if (method.Module.Assembly == typeof(object).Assembly)
            return false;

        try
        {
            return AsWritten(method).Any(written => written.CustomAttributes.Any(attribute => MarksTest(attribute.AttributeType)));
        }
        catch (Exception exception) when (exception is IOException or TypeLoadException)
        {
            // An attribute from an assembly that was not deployed. The test framework's own is, so this is no test.
            return false;
        }
    }

    /// <summary>The attributes of an <c>async</c> method are on its stub, and the frame is its state machine's.</summary>
    private static IEnumerable<MethodBase> AsWritten(MethodBase method) =>
        method.DeclaringType is { DeclaringType: { } owner } machine && machine.IsAssignableTo(typeof(IAsyncStateMachine))
            ? owner.GetMember(Parse(method).Member, MemberTypes.Method, AnyMethod).Cast<MethodBase>()
            : [method];

    private static bool MarksTest(Type? attribute) => attribute is not null && (TestAttributes.Contains(attribute.Name) || MarksTest(attribute.BaseType));
}
