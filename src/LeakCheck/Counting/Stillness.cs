using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LeakCheck.Subjects;

namespace LeakCheck.Counting;

/// <summary>
/// Turns an address that the inspector saw back into its object, which is safe only while no collection can have moved
/// or freed that object. Two canaries tell: unreferenced objects whose weak handles any collection, or any full
/// collection, clears.
/// </summary>
internal sealed class Stillness : IDisposable
{
    private const int MostTries = 5;

    /// <summary>
    /// Reads a canary's handle and makes the reference in one go. A dynamic method is always optimized, and one without
    /// a call or a loop has no point at which the runtime can stop it for a collection.
    /// </summary>
    private static readonly Func<nint, nint, object?> TakeUnlessCleared = Emit();

    private GCHandle young;
    private GCHandle old;

    /// <param name="settles">
    /// Whether to run finalizers and collect twice, which leaves nearly every survivor in the oldest generation.
    /// Otherwise it collects once, and any later collection ends the stillness.
    /// </param>
    public Stillness(bool settles = true)
    {
        for (var tries = 0; tries < MostTries && !young.IsAllocated; tries++)
        {
            // A collection that began before a canary was let go of would spare it, or promote it out of the next one's
            // reach.
            if ((settles ? Settle() : CollectOnce()) != (GC.CollectionCount(0), GC.CollectionCount(GC.MaxGeneration)))
                Dispose();
        }
    }

    /// <summary>Returns null if the object may no longer be at that address.</summary>
    public object? Take(ulong address, bool isOld)
    {
        var canary = isOld && old.IsAllocated ? old : young;
        return canary.IsAllocated ? TakeUnlessCleared(GCHandle.ToIntPtr(canary), (nint)address) : null;
    }

    public void Dispose()
    {
        if (young.IsAllocated)
            young.Free();
        if (old.IsAllocated)
            old.Free();
    }

    private static Func<nint, nint, object?> Emit()
    {
        var method = new DynamicMethod("Take", typeof(object), [typeof(nint), typeof(nint)], typeof(Stillness).Module);
        var il = method.GetILGenerator();
        var cleared = il.DefineLabel();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldind_I);
        il.Emit(OpCodes.Brfalse_S, cleared);
        il.Emit(OpCodes.Ldarga_S, (byte)1);
        il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldind_Ref);
        il.Emit(OpCodes.Ret);
        il.MarkLabel(cleared);
        il.Emit(OpCodes.Ldnull);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Func<nint, nint, object?>>();
    }

    /// <inheritdoc cref="Settle"/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int All, int Full) CollectOnce()
    {
        var count = GC.CollectionCount(GC.MaxGeneration);
        Collector.Collect();
        var all = GC.CollectionCount(0);
        young = GCHandle.Alloc(new object(), GCHandleType.Weak);
        return (all, count + 1);
    }

    /// <summary>
    /// Returns the numbers of all collections and of full ones, as they are if none has begun since its own last.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int All, int Full) Settle()
    {
        var canary = new object();
        Collector.Collect();
        Collector.RunFinalizers();
        var count = GC.CollectionCount(GC.MaxGeneration);
        Collector.Collect();
        old = GCHandle.Alloc(canary, GCHandleType.Weak);
        var all = GC.CollectionCount(0);
        young = GCHandle.Alloc(new object(), GCHandleType.Weak);
        return (all, count + 1);
    }
}
