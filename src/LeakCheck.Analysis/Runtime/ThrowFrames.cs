using System.Runtime.InteropServices;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Lets the DAC walk a stack on which an exception is in flight. From .NET 10 on, <c>throw</c> leaves a frame with
/// pointers to the thrower's saved registers. The DAC reads through them twice: as addresses in the target, which they
/// are, and as addresses in its own process, which crashes it (dotnet/runtime#124401). So the registers are copied into
/// this process, and the DAC is shown pointers to the copies, which are right in both senses.
/// </summary>
internal sealed class ThrowFrames(DacServices dac, DacReader view)
{
    private const string FrameType = "SoftwareExceptionFrame";
    private const ulong EndOfChain = ulong.MaxValue;
    private const int MostFrames = 100_000;

    private readonly Lazy<Layout?> layout = new(() => ReadLayout(dac.Descriptor));

    /// <summary>Keeps the copies alive for as long as the DAC may read them.</summary>
    private readonly List<ulong[]> copies = [];

    /// <summary>Must be called in each pause, before the DAC walks any stack.</summary>
    /// <param name="threads">The addresses of the threads' native records.</param>
    public void Mend(IEnumerable<ulong> threads)
    {
        view.Overlay.Clear();
        copies.Clear();
        if (layout.Value is not { } at)
            return;

        foreach (var frame in threads.SelectMany(thread => FramesOf(thread, at)))
        {
            if (dac.Reader.ReadPointer(frame) == at.Identifier)
                Redirect(frame + at.FirstPointer, at.Pointers);
        }
    }

    /// <summary>The pointers lie between the return address and the register values.</summary>
    private static Layout? ReadLayout(RuntimeDescriptor runtime) =>
        runtime.Offset("Thread", "Frame") is { } newest
        && runtime.Offset("Frame", "Next") is { } next
        && runtime.Constant(FrameType + "Identifier") is { } identifier
        && runtime.Offset(FrameType, "ReturnAddress") + 8 is { } first
        && runtime.Offset(FrameType, "TargetContext") is { } end
        && first < end
            ? new Layout(newest, next, identifier, first, (int)(end - first) / 8)
            : null;

    private IEnumerable<ulong> FramesOf(ulong thread, Layout at)
    {
        var frame = dac.Reader.ReadPointer(thread + at.Newest);
        for (var count = 0; frame is not (0 or EndOfChain) && count < MostFrames; count++)
        {
            yield return frame;
            frame = dac.Reader.ReadPointer(frame + at.Next);
        }
    }

    private void Redirect(ulong pointers, int count)
    {
        var registers = GC.AllocateArray<ulong>(count, pinned: true);
        copies.Add(registers);
        for (var i = 0; i < count; i++)
        {
            var slot = pointers + (8 * (ulong)i);
            var saved = dac.Reader.ReadPointer(slot);
            if (saved == 0)
                continue;

            var copy = (ulong)Marshal.UnsafeAddrOfPinnedArrayElement(registers, i);
            registers[i] = dac.Reader.ReadPointer(saved);
            view.Overlay[copy] = registers[i];
            view.Overlay[slot] = copy;
        }
    }

    private sealed record Layout(ulong Newest, ulong Next, ulong Identifier, ulong FirstPointer, int Pointers);
}
