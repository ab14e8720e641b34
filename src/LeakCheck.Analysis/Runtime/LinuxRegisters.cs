using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Reads a stopped thread's registers into the Windows layout, which the DAC uses everywhere.</summary>
internal static unsafe class LinuxRegisters
{
    private const int GeneralRegisters = 1;

    public static bool Read(int thread, Span<byte> context)
    {
        var r = stackalloc ulong[34];
        var block = new Libc.Block((nint)r, 34 * 8);
        if (Libc.Ptrace(Libc.GetRegisterSet, thread, GeneralRegisters, (nint)(&block)) != 0)
            return false;

        context.Clear();
        if (RuntimeInformation.ProcessArchitecture == Architecture.Arm64)
        {
            // The flags and the status register, then x0 to x30, sp and pc in the kernel's order.
            MemoryMarshal.Write(context, Arm64Context.ContextControl | Arm64Context.ContextInteger);
            MemoryMarshal.Write(context[4..], (uint)r[33]);
            new Span<byte>(r, 33 * 8).CopyTo(context[8..]);
            return true;
        }

        ref var c = ref MemoryMarshal.AsRef<AMD64Context>(context);
        c.ContextFlags = AMD64Context.ContextControl | AMD64Context.ContextInteger;
        (c.R15, c.R14, c.R13, c.R12, c.Rbp, c.Rbx, c.R11, c.R10) = (r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]);
        (c.R9, c.R8, c.Rax, c.Rcx, c.Rdx, c.Rsi, c.Rdi) = (r[8], r[9], r[10], r[11], r[12], r[13], r[14]);
        (c.Rip, c.Cs, c.EFlags, c.Rsp, c.Ss) = (r[16], (ushort)r[17], (int)r[18], r[19], (ushort)r[20]);
        return true;
    }
}
