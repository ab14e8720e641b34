using System.Runtime.CompilerServices;
using LeakCheck.Model;

namespace LeakCheck.Checking;

/// <summary>
/// Keeps the object in one of the test's variables after the test's frame is gone. The inspector knows this type and
/// its fields by name, and takes the object for that variable.
/// </summary>
internal sealed class KeptVariable(object? value, string? name, KeptVariable? next)
{
    private readonly object? value = value;
    private readonly string? name = name;
    private readonly KeptVariable? next = next;

    /// <summary>
    /// Reads slots that the inspector has just listed. The frames must still be on this thread's stack: the collector
    /// then keeps each slot up to date, so it holds a valid reference at every moment.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static KeptVariable? Read(IEnumerable<StackVariable> variables)
    {
        KeptVariable? all = null;
        foreach (var (address, name) in variables)
            all = new KeptVariable(Unsafe.AddByteOffset(ref Unsafe.NullRef<object?>(), (nuint)address), name, all);
        return all;
    }

    public override string ToString() => $"{name} ({value?.GetType().Name}) {next}";
}
