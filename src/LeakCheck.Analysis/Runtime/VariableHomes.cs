using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime.Utilities;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Where a variable lies, or 0 if it is not on the stack; and a struct's type handle, or 0.</summary>
internal readonly record struct VariableHome(ulong Address, ulong Type);

/// <summary>Says where each parameter and local of a frame lies. The DAC knows, but ClrMD does not.</summary>
/// <param name="process">The DAC's <c>IXCLRDataProcess</c>.</param>
/// <param name="architecture">The target's processor.</param>
internal sealed unsafe class VariableHomes(CallableCOMWrapper process, Architecture architecture)
{
    private const int MostFrames = 10_000;
    private const uint ManagedFrames = 2;
    private const uint ControlRegisters = 1;
    private const uint StructFlag = 2;

    // The positions of methods in the tables of IXCLRDataProcess, -Task, -StackWalk, -Frame and -Value.
    private const int GetTaskByThread = 7;
    private const int CreateStackWalk = 11;
    private const int GetContext = 3;
    private const int Next = 5;
    private const int GetFrame = 8;
    private const int CountArguments = 6;
    private const int CountLocals = 8;
    private const int GetFlags = 3;
    private const int GetAddress = 4;

    /// <summary>How far into the DAC's own record of a value its address can be.</summary>
    private const int ValueWords = 12;

    private static readonly Guid ProcessInterface = new("5c552ab6-fc09-4cb3-8e36-22fa03c798b7");

    /// <summary>The size of a register context, and where it has the instruction and the stack pointer.</summary>
    private readonly (int Size, int Code, int Stack) layout =
        architecture == Architecture.Arm64 ? (0x390, 0x108, 0x100) : (0x4D0, 0xF8, 0x98);

    /// <summary>Gives <c>this</c>, each parameter and each local, or null if the thread has no such frame.</summary>
    public List<VariableHome>? Read(uint thread, ulong code, ulong stackPointer)
    {
        using var dac = new Instance(process.QueryInterface(ProcessInterface));
        using var task = dac.Open(GetTaskByThread, thread);
        using var walk = task.Open(CreateStackWalk, ManagedFrames);
        for (var depth = 0; walk.Exists && depth < MostFrames; depth++)
        {
            if (IsAt(walk, code, stackPointer))
                return ReadFrame(walk);
            if (((delegate* unmanaged<nint, int>)walk[Next])(walk.Pointer) != 0)
                break;
        }

        return null;
    }

    private static List<VariableHome>? ReadFrame(Instance walk)
    {
        nint pointer = 0;
        var result = ((delegate* unmanaged<nint, nint*, int>)walk[GetFrame])(walk.Pointer, &pointer);
        using var frame = new Instance(result == 0 ? pointer : 0);
        return frame.Exists ? [.. Homes(frame, CountArguments), .. Homes(frame, CountLocals)] : null;
    }

    /// <summary>The method that gets a value follows the one that counts them.</summary>
    private static VariableHome[] Homes(Instance frame, int countMethod)
    {
        uint count = 0;
        var result = ((delegate* unmanaged<nint, uint*, int>)frame[countMethod])(frame.Pointer, &count);
        var homes = new VariableHome[result == 0 ? count : 0];
        var getValue = (delegate* unmanaged<nint, uint, nint*, uint, uint*, char*, int>)frame[countMethod + 1];
        for (uint index = 0; index < homes.Length; index++)
        {
            nint pointer = 0;
            result = getValue(frame.Pointer, index, &pointer, 0, null, null);
            using var value = new Instance(result >= 0 ? pointer : 0);
            homes[index] = value.Exists ? HomeOf(value) : default;
        }

        return homes;
    }

    /// <summary>No method gives a type handle. The DAC's record has it, then a size, then the address.</summary>
    private static VariableHome HomeOf(Instance value)
    {
        ulong address = 0;
        var result = ((delegate* unmanaged<nint, ulong*, int>)value[GetAddress])(value.Pointer, &address);
        if (result != 0 || address == 0)
            return default;

        var record = new ReadOnlySpan<ulong>((void*)value.Pointer, ValueWords);
        var index = record.IndexOf(address);
        return new VariableHome(address, index >= 2 && IsStruct(value) ? record[index - 2] : 0);
    }

    /// <summary>Where the DAC cannot look a type up, it gives a number's type in its place, and no flag.</summary>
    private static bool IsStruct(Instance value)
    {
        uint flags = 0;
        var result = ((delegate* unmanaged<nint, uint*, int>)value[GetFlags])(value.Pointer, &flags);
        return result == 0 && (flags & StructFlag) != 0;
    }

    private bool IsAt(Instance walk, ulong code, ulong stackPointer)
    {
        var context = stackalloc byte[layout.Size];
        uint size = 0;
        var getContext = (delegate* unmanaged<nint, uint, uint, uint*, byte*, int>)walk[GetContext];
        var result = getContext(walk.Pointer, ControlRegisters, (uint)layout.Size, &size, context);
        var (frameCode, frameStack) = (*(ulong*)(context + layout.Code), *(ulong*)(context + layout.Stack));
        return result == 0 && frameCode == code && frameStack == stackPointer;
    }

    /// <summary>A COM object, or none.</summary>
    private readonly record struct Instance(nint Pointer) : IDisposable
    {
        public bool Exists => Pointer != 0;

        public nint this[int method] => (*(nint**)Pointer)[method];

        /// <summary>Calls a method that takes a number and returns another object.</summary>
        public Instance Open(int method, uint argument)
        {
            if (!Exists)
                return default;

            nint opened = 0;
            var result = ((delegate* unmanaged<nint, uint, nint*, int>)this[method])(Pointer, argument, &opened);
            return new Instance(result == 0 ? opened : 0);
        }

        public void Dispose()
        {
            if (Exists)
                Marshal.Release(Pointer);
        }
    }
}
