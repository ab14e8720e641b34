using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Lists the references on a thread's stack, also inside a <c>catch</c> or <c>finally</c> on .NET 9. That runtime notes
/// in its record of an exception which handler a collection last saw, to stand in for it between two handlers. Its DAC
/// decides whether to use the note by the address of its own copy of the record. So in about one inspector in five it
/// leaves out the running handler and all that it called. The note is hidden from it.
/// </summary>
internal sealed class StackRoots(DacServices dac, DacReader view)
{
    private const int AffectedVersion = 9;
    private const int MostFrames = 100_000;

    /// <summary>The record holds several sets of registers. Little else that a walk reads is as large.</summary>
    private const int SmallestRecord = 4096;

    /// <summary>The note ends the record: the handler's code, its frame, flags, and perhaps padding.</summary>
    private static readonly ulong[] NoteFromEnd = [24, 32];

    /// <param name="thread">The system's id of the thread.</param>
    /// <param name="methods">Names the code on the stack.</param>
    /// <param name="tolerant">Whether to make the best of a moment that could not be chosen.</param>
    public List<StackRootInfo> Of(uint thread, IRuntimeView methods, bool tolerant)
    {
        if (dac.MajorVersion != AffectedVersion)
            return Walk(thread);

        var (roots, reads) = view.Watch(() => Walk(thread));
        var note = reads.Where(IsRecord).OrderBy(read => read.Address).Take(1).SelectMany(NotesIn).FirstOrDefault();
        if (note == 0)
            return roots;
        if (!tolerant && !RunsHandler(thread, note, methods))
            throw new UnsteadyHeapException("a thread was between two handlers of an exception");

        try
        {
            view.Overlay[note] = 0;
            dac.ForgetReads();
            return Walk(thread);
        }
        finally
        {
            view.Overlay.Remove(note);
        }
    }

    private static bool IsDispatcher(HeapMethod method) =>
        method.Owner.Name.Namespace is "System.Runtime" or "System.Runtime.ExceptionServices";

    private List<StackRootInfo> Walk(uint thread) => [.. dac.Threads.EnumerateStackRoots(thread, traceErrors: false)];

    /// <summary>Near its start, a record points to the registers that it holds.</summary>
    private bool IsRecord(DacRead read) => read.Length >= SmallestRecord
        && Enumerable.Range(0, 32)
            .Select(word => dac.Reader.ReadPointer(read.Address + (8 * (ulong)word)))
            .Any(pointer => read.Address < pointer && pointer < read.End);

    private IEnumerable<ulong> NotesIn(DacRead record) => NoteFromEnd
        .Select(distance => record.End - distance)
        .Where(address => dac.Methods.GetMethodHandleByInstructionPointer(dac.Reader.ReadPointer(address)) != 0);

    /// <summary>The record lies on the stack, and a handler runs beneath it.</summary>
    private bool RunsHandler(uint thread, ulong inRecord, IRuntimeView methods) => dac.Threads
        .EnumerateStackTrace(thread, includeContext: false, MostFrames, traceErrors: false)
        .TakeWhile(frame => frame.StackPointer < inRecord)
        .Where(frame => !frame.IsInternalFrame)
        .Any(frame => methods.MethodAt(frame.InstructionPointer) is { } method && !IsDispatcher(method));
}
