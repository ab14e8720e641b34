using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Benchmarks;

/// <summary>What a user would write without LeakCheck.</summary>
internal static class Stock
{
    /// <summary>Snapshots this process with ClrMD and returns the length of the first path that <c>GCRoot</c> finds.</summary>
    public static int FindPath(object subject)
    {
        var handle = GCHandle.Alloc(subject, GCHandleType.Weak);
        try
        {
            using var target = DataTarget.CreateSnapshotAndAttach(Environment.ProcessId, new DataTargetOptions { SymbolPaths = [] });

            // ClrMD reads the version of .NET 10 on Linux as 0.0, and then does not find the runtime's debugging library.
            var file = FileVersionInfo.GetVersionInfo(typeof(object).Assembly.Location);
            var version = new Version(file.FileMajorPart, file.FileMinorPart, file.FileBuildPart, file.FilePrivatePart);
            var info = new ClrInfo(target, target.ClrVersions[0].ModuleInfo, version) { Flavor = ClrFlavor.Core };
            using var runtime = info.CreateRuntime(Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "*mscordaccore.*").Single());

            var length = 0;
            var address = target.DataReader.ReadPointer((ulong)GCHandle.ToIntPtr(handle));
            for (var link = new GCRoot(runtime.Heap, [address]).EnumerateRootPaths().First().Path; link is not null; link = link.Next)
                length++;
            return length;
        }
        finally
        {
            GC.KeepAlive(subject);
            handle.Free();
        }
    }

    /// <summary>The usual test with a weak reference: collect, wait, collect.</summary>
    public static bool IsCollected(Func<object> scenario)
    {
        var weak = Weakly(scenario);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        return !weak.IsAlive;
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static WeakReference Weakly(Func<object> scenario) => new(scenario());
}
