using System.Diagnostics;
using System.Reflection;
using LeakCheck.Sweeping;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// Ends a sweep after the last test. An assembly may have only one <c>[AssemblyCleanup]</c>, so the hook cannot declare
/// its own, and takes the place of that one in the adapter. Failing that, the sweep ends with the process.
/// </summary>
[StackTraceHidden]
internal static class AssemblyCleanup
{
    private const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;

    private static readonly object Gate = new();

    public static void Hook(ITestMethod test)
    {
        var assembly = ParentOf(ParentOf(test));
        var field = Array.Find(assembly?.GetType().GetFields(Any) ?? [], IsCleanup);
        lock (Gate)
        {
            if (field?.GetValue(assembly) is ObservedMethod)
                return;

            var own = field?.GetValue(assembly) as MethodInfo ?? new Action(DoNothing).Method;
            field?.SetValue(assembly, new ObservedMethod(own, _ => { }, _ => RunEnd.Announce()));
        }
    }

    private static void DoNothing()
    {
    }

    private static object? ParentOf(object? part) => part?.GetType().GetProperty("Parent", Any)?.GetValue(part);

    private static bool IsCleanup(FieldInfo field) =>
        field.FieldType == typeof(MethodInfo) && field.Name.Contains("Cleanup", StringComparison.Ordinal);
}
