using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;
using Microsoft.Diagnostics.Runtime.Utilities;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// The runtime's debugging library (the DAC), through ClrMD's low-level interfaces. <c>ClrRuntime</c> is not used: it
/// caches what changes between looks, and its list of thread statics leaves out those of generic types.
/// </summary>
internal sealed class DacServices : IDisposable
{
    private static readonly string[] RuntimeFiles = ["libcoreclr.so", "coreclr.dll", "libcoreclr.dylib"];

    private readonly IServiceProvider services;
    private readonly PrivateField cachedHeap;

    public DacServices(IDataReader reader)
    {
        Reader = reader;
        var view = new DacReader(reader);
        var target = new DataTarget(view, Offline);
        Handles = new HandleTables(this, view);
        if (Reader.PointerSize != 8)
            throw new HeapUnreadableException("the process is 32-bit, and LeakCheck reads only 64-bit processes.");

        Module = target.EnumerateModules().FirstOrDefault(module => RuntimeFiles.Contains(Model.TraceText.FileName(module.FileName), StringComparer.OrdinalIgnoreCase))
            ?? throw new HeapUnreadableException($"{Reader.DisplayName} has no .NET runtime library loaded. Single-file, Native AOT, Mono and .NET Framework processes cannot be read.");
        var (dac, version) = FindDac(Module.FileName);
        MajorVersion = version.Major;
        if (MajorVersion < 8)
            throw new HeapUnreadableException($"{Reader.DisplayName} runs on .NET {MajorVersion}, and LeakCheck reads .NET 8 and later.");

        // ClrMD's own detection reads the version of .NET 10 on Linux as 0.0 and then rejects the runtime's library.
        // The factory serves only ClrRuntime, which is never created.
        var runtime = target.AddLoadedRuntime(new ClrInfo(target, Module, version) { Flavor = ClrFlavor.Core }, () => throw new NotSupportedException());
        services = DataTarget.CreateDacServices(runtime, dac);
        cachedHeap = new PrivateField(services, "_heapHelper");
        Tiers = new CodeTiers((CallableCOMWrapper)new PrivateField(services, "_process").Value!);
        (Runtime, Threads, Types) = (Get<IAbstractRuntime>(), Get<IAbstractThreadHelpers>(), Get<IAbstractTypeHelpers>());
        (Modules, Methods) = (Get<IAbstractModuleHelpers>(), Get<IAbstractMethodLocator>());
    }

    /// <summary>Options under which ClrMD neither goes online nor makes a symbol cache.</summary>
    public static DataTargetOptions Offline => new() { SymbolPaths = [], FileLocator = new LocalFiles(), SkipRuntimeEnumeration = true };

    public IDataReader Reader { get; }

    public ModuleInfo Module { get; }

    public int MajorVersion { get; }

    public IAbstractRuntime Runtime { get; }

    public IAbstractThreadHelpers Threads { get; }

    public IAbstractTypeHelpers Types { get; }

    public IAbstractModuleHelpers Modules { get; }

    public IAbstractMethodLocator Methods { get; }

    public HandleTables Handles { get; }

    public CodeTiers Tiers { get; }

    public IAbstractHeap Heap => Get<IAbstractHeap>();

    /// <summary>Forgets everything read so far, for a process that has run since.</summary>
    public void Refresh()
    {
        Reader.FlushCachedData();
        ForgetReads();

        // ClrMD's flush keeps its record of whether a collection is under way, and of how many heaps there are.
        cachedHeap.Clear();
    }

    /// <summary>Makes the DAC read the target's memory again.</summary>
    public void ForgetReads() => Get<IAbstractDacController>().Flush();

    public IEnumerable<ulong> ModuleAddresses() =>
        Runtime.EnumerateAppDomains(int.MaxValue).Where(domain => domain.Kind == AppDomainKind.Normal).SelectMany(domain => Runtime.GetModuleList(domain.Address, int.MaxValue));

    public void Dispose() => (services as IDisposable)?.Dispose();

    /// <summary>The library must be the very build that the target ran: the one beside it, or an installed copy of that version.</summary>
    private static (string Path, Version Version) FindDac(string runtimeFile)
    {
        var folder = runtimeFile[..^Model.TraceText.FileName(runtimeFile).Length].TrimEnd('/', '\\');
        var version = Model.TraceText.FileName(folder);
        var name = OperatingSystem.IsWindows() ? "mscordaccore.dll" : OperatingSystem.IsMacOS() ? "libmscordaccore.dylib" : "libmscordaccore.so";
        foreach (var candidate in new[] { folder, Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", version) })
        {
            var (dac, coreLibrary) = (Path.Combine(candidate, name), Path.Combine(candidate, "System.Private.CoreLib.dll"));
            if (File.Exists(dac) && File.Exists(coreLibrary) && File.Exists(Path.Combine(candidate, Model.TraceText.FileName(runtimeFile))))
                return (dac, AssemblyName.GetAssemblyName(coreLibrary).Version!);
        }

        throw new HeapUnreadableException(
            $"its runtime is not installed here: {name} is not in {folder}. Install that exact .NET version, on the same operating system and processor.");
    }

    private T Get<T>()
        where T : class => services.GetService(typeof(T)) as T ?? throw new HeapUnreadableException($"the runtime of {Reader.DisplayName} has not started, or is too damaged to read.");

    private sealed class PrivateField(object owner, string name)
    {
        private readonly System.Reflection.FieldInfo info = owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)
            ?? throw new HeapUnreadableException("the inspector's copy of ClrMD is not the one that it was built with. Restore and rebuild.");

        public object? Value => info.GetValue(owner);

        public void Clear() => info.SetValue(owner, null);
    }

    private sealed class LocalFiles : IFileLocator
    {
        public string? FindPEImage(string fileName, int buildTimeStamp, int imageSize, bool checkProperties) => File.Exists(fileName) ? fileName : null;

        public string? FindPEImage(string fileName, SymbolProperties archivedUnder, ImmutableArray<byte> buildIdOrUUID, OSPlatform originalPlatform, bool checkProperties) => null;
    }
}
