using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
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
    public const string Only64Bit = "the process is 32-bit, and LeakCheck reads only 64-bit processes.";

    private const int OldestVersion = 8;

    private readonly IServiceProvider services;
    private readonly PrivateField cachedHeap;

    /// <param name="reader">The target's memory.</param>
    /// <param name="images">For a dump of a process that still runs, a source for the pages that it lacks.</param>
    public DacServices(IDataReader reader, ImageFiles? images = null)
    {
        Reader = reader;
        var view = new DacReader(reader, images);
        var target = new DataTarget(view, Offline);
        Descriptor = new RuntimeDescriptor(this);
        Handles = new HandleTables(this, view);
        Throws = new ThrowFrames(this, view);
        Stacks = new StackRoots(this, view);
        if (Reader.PointerSize != 8)
            throw new HeapUnreadableException(Only64Bit);

        Module = RuntimeOf(target);
        var file = DacFile.For(Module.FileName);
        (RuntimePath, Version) = (file.RuntimePath, file.Version);
        if (MajorVersion < OldestVersion)
        {
            throw new HeapUnreadableException(
                $"{Reader.DisplayName} runs on .NET {MajorVersion}, and LeakCheck reads .NET 8 and later.");
        }

        // ClrMD's own detection reads the version of .NET 10 on Linux as 0.0 and then rejects the runtime's library.
        // The factory serves only ClrRuntime, which is never created.
        var description = new ClrInfo(target, Module, Version) { Flavor = ClrFlavor.Core };
        var runtime = target.AddLoadedRuntime(description, () => throw new NotSupportedException());
        services = DataTarget.CreateDacServices(runtime, file.Location);
        cachedHeap = new PrivateField(services, "_heapHelper");
        var process = (CallableCOMWrapper)new PrivateField(services, "_process").Value!;
        (Tiers, Variables) = (new CodeTiers(process), new VariableHomes(process, reader.Architecture));
        Runtime = Get<IAbstractRuntime>();
        (Threads, Types) = (Get<IAbstractThreadHelpers>(), Get<IAbstractTypeHelpers>());
        (Modules, Methods) = (Get<IAbstractModuleHelpers>(), Get<IAbstractMethodLocator>());
    }

    /// <summary>Options under which ClrMD neither goes online nor makes a symbol cache.</summary>
    public static DataTargetOptions Offline =>
        new() { SymbolPaths = [], FileLocator = new LocalFiles(), SkipRuntimeEnumeration = true };

    public IDataReader Reader { get; }

    public ModuleInfo Module { get; }

    /// <summary>Where this machine has the file of <see cref="Module"/>.</summary>
    public string RuntimePath { get; }

    public Version Version { get; }

    public int MajorVersion => Version.Major;

    public IAbstractRuntime Runtime { get; }

    public IAbstractThreadHelpers Threads { get; }

    public IAbstractTypeHelpers Types { get; }

    public IAbstractModuleHelpers Modules { get; }

    public IAbstractMethodLocator Methods { get; }

    public RuntimeDescriptor Descriptor { get; }

    public HandleTables Handles { get; }

    public ThrowFrames Throws { get; }

    public StackRoots Stacks { get; }

    public CodeTiers Tiers { get; }

    public VariableHomes Variables { get; }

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

    public IEnumerable<ulong> ModuleAddresses() => Runtime.EnumerateAppDomains(int.MaxValue)
        .Where(domain => domain.Kind == AppDomainKind.Normal)
        .SelectMany(domain => Runtime.GetModuleList(domain.Address, int.MaxValue));

    public void Dispose() => (services as IDisposable)?.Dispose();

    private static ModuleInfo RuntimeOf(DataTarget target) =>
        target.EnumerateModules().FirstOrDefault(module => DacFile.IsRuntime(module.FileName))
        ?? throw new HeapUnreadableException(
            $"{target.DataReader.DisplayName} has no .NET runtime library loaded. "
            + "Single-file, Native AOT, Mono and .NET Framework processes cannot be read.");

    private T Get<T>()
        where T : class => services.GetService(typeof(T)) as T ?? throw new HeapUnreadableException(
            $"the runtime of {Reader.DisplayName} has not started, or is too damaged to read.");

    private sealed class PrivateField(object owner, string name)
    {
        private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

        private readonly System.Reflection.FieldInfo info = owner.GetType().GetField(name, Private)
            ?? throw new HeapUnreadableException(
                "the inspector's copy of ClrMD is not the one that it was built with. Restore and rebuild.");

        public object? Value => info.GetValue(owner);

        public void Clear() => info.SetValue(owner, null);
    }

    private sealed class LocalFiles : IFileLocator
    {
        public string? FindPEImage(string fileName, int buildTimeStamp, int imageSize, bool checkProperties) =>
            File.Exists(fileName) ? fileName : null;

        public string? FindPEImage(
            string fileName,
            SymbolProperties archivedUnder,
            ImmutableArray<byte> buildIdOrUUID,
            OSPlatform originalPlatform,
            bool checkProperties) => null;
    }
}
