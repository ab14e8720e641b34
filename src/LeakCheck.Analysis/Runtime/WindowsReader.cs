using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Win32.SafeHandles;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Reads a live Windows process. ClrMD's snapshot will not do: it copies the memory but takes registers from the
/// running threads, so the stack of a busy thread is walked from the wrong place and its references are missed.
/// </summary>
internal sealed unsafe class WindowsReader : ProcessReader, IDisposable
{
    private const int MostModules = 8192;
    private const int LongestPath = 32_767;

    private readonly SafeProcessHandle handle;
    private readonly PauseGuard guard;
    private WindowsPause? pause;
    private ModuleInfo? runtime;

    private WindowsReader(int process, SafeProcessHandle handle, PauseGuard guard)
        : base(process) => (this.handle, this.guard) = (handle, guard);

    public override OSPlatform TargetPlatform => OSPlatform.Windows;

    /// <exception cref="HeapUnreadableException">There is no such process, or it cannot be read.</exception>
    public static WindowsReader Open(int process, GuardOrders orders)
    {
        var handle = Win32.OpenProcess(Win32.ReadMemory | Win32.QueryProcess, inherit: 0, process);
        if (handle.IsInvalid)
            throw Refusal(process, Marshal.GetLastPInvokeError());

        _ = Win32.IsWow64Process(handle, out var is32Bit);
        if (is32Bit == 0)
            return new WindowsReader(process, handle, new PauseGuard(process, orders));

        handle.Dispose();
        throw new HeapUnreadableException(DacServices.Only64Bit);
    }

    public override IDisposable Pause()
    {
        pause = new WindowsPause(handle, guard);
        try
        {
            pause.Begin();
            return pause;
        }
        catch
        {
            pause.Dispose();
            throw;
        }
    }

    public override IEnumerable<ModuleInfo> EnumerateModules()
    {
        runtime ??= FindRuntime();
        return runtime is null ? [] : [runtime];
    }

    public override bool GetThreadContext(uint threadID, uint contextFlags, Span<byte> context) =>
        pause?.CopyRegisters(threadID, context) == true;

    public override int ReadDirectly(ulong address, Span<byte> buffer)
    {
        fixed (byte* start = buffer)
            return Win32.ReadProcessMemory(handle, address, start, buffer.Length, out var read) == 0 ? 0 : (int)read;
    }

    public void Dispose()
    {
        guard.Dispose();
        handle.Dispose();
    }

    private static HeapUnreadableException Refusal(int process, int error) => new(error switch
    {
        Win32.InvalidParameter => $"there is no process {process}.",
        Win32.AccessDenied => $"reading process {process} is forbidden. Run as its user, and elevated if it is. "
            + "Security software may need an exception for dotnet.exe.",
        _ => $"process {process} cannot be opened ({Marshal.GetPInvokeErrorMessage(error)}).",
    });

    private RuntimeModule? FindRuntime()
    {
        var modules = stackalloc nint[MostModules];
        var name = stackalloc char[LongestPath];
        if (Win32.ListModules(handle, modules, MostModules * sizeof(nint), out var bytes) == 0)
            return null;

        foreach (var module in new Span<nint>(modules, Math.Min(MostModules, bytes / sizeof(nint))))
        {
            var path = new string(name, 0, Win32.GetModuleFileName(handle, module, name, LongestPath));
            if (path.EndsWith(@"\coreclr.dll", StringComparison.OrdinalIgnoreCase))
                return RuntimeModule.In(this, (ulong)module, path, ModuleKind.PortableExecutable);
        }

        return null;
    }
}
