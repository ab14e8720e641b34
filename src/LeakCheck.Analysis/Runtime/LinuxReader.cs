using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Reads a live Linux process.</summary>
internal sealed unsafe class LinuxReader(int process) : ProcessReader(process)
{
    public override OSPlatform TargetPlatform => OSPlatform.Linux;

    public override IDisposable Pause() => new LinuxPause(ProcessId);

    public override IEnumerable<ModuleInfo> EnumerateModules()
    {
        if (Mappings().FirstOrDefault(line => line.EndsWith("/libcoreclr.so", StringComparison.Ordinal)) is not { } map)
            return [];

        var start = ulong.Parse(map.AsSpan(0, map.IndexOf('-')), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return [RuntimeModule.In(this, start, map[map.IndexOf('/')..], ModuleKind.Elf)];
    }

    public override bool GetThreadContext(uint threadID, uint contextFlags, Span<byte> context) =>
        LinuxRegisters.Read((int)threadID, context);

    public override int ReadDirectly(ulong address, Span<byte> buffer)
    {
        fixed (byte* start = buffer)
        {
            var local = new Libc.Block((nint)start, buffer.Length);
            var remote = new Libc.Block((nint)address, buffer.Length);
            return (int)Math.Max(0, Libc.ReadProcess(ProcessId, &local, 1, &remote, 1, 0));
        }
    }

    private IEnumerable<string> Mappings()
    {
        try
        {
            return File.ReadLines($"/proc/{ProcessId}/maps");
        }
        catch (UnauthorizedAccessException)
        {
            throw LinuxPause.Refusal(ProcessId, ProcessId, Libc.NotPermitted);
        }
    }
}
