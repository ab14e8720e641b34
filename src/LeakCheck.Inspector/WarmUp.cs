using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Analysis;

namespace LeakCheck.Inspector;

/// <summary>
/// Most of a first look is spent compiling the code that makes it. While the main thread loads the debugging library,
/// another core compiles the stages that come later. Compiling ahead of time would take a copy for every platform.
/// </summary>
internal static class WarmUp
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>The namespaces that a passing check runs through, in that order.</summary>
    private static readonly string[] Stages = ["Graph", "Runtime", "Verdict", "Symbols"];

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(Compile) { IsBackground = true }.Start();
    }

    private static void Compile()
    {
        var types = typeof(HeapUnreadableException).Assembly.GetTypes();
        foreach (var stage in Stages)
        {
            foreach (var type in Array.FindAll(types, type => !type.ContainsGenericParameters && type.Namespace == $"LeakCheck.Analysis.{stage}"))
            {
                foreach (var member in type.GetMembers(Declared))
                {
                    // What the compiler writes for a record is never called.
                    if (member is MethodBase { IsAbstract: false, ContainsGenericParameters: false, Name: not ("ToString" or "PrintMembers" or "Equals" or "GetHashCode" or "Deconstruct" or "op_Equality" or "op_Inequality") } method
                        && method.MethodImplementationFlags != MethodImplAttributes.Runtime && !method.Attributes.HasFlag(MethodAttributes.PinvokeImpl))
                    {
                        RuntimeHelpers.PrepareMethod(method.MethodHandle);
                    }
                }
            }
        }
    }
}
