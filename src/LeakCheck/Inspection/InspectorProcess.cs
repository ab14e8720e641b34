using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using LeakCheck.Model;

namespace LeakCheck.Inspection;

/// <summary>
/// A running inspector and the pipes to it. It exits when they close, so it never outlives this process.
/// </summary>
internal sealed class InspectorProcess : IDisposable
{
    private const int SetPtracer = 0x59616d61;
    private const int SmallestPipe = 4096;

    private readonly Process process;
    private readonly TimeSpan limit;
    private readonly BlockingCollection<BinaryReader> answers = [];
    private readonly Thread errorReader;
    private volatile string errors = "";

    private InspectorProcess(Process process, TimeSpan limit)
    {
        this.process = process;
        this.limit = limit;
        Id = process.Id;
        StartThread(ReadAnswers, "LeakCheck answers");
        errorReader = StartThread(ReadErrors, "LeakCheck inspector errors");
    }

    public int Id { get; }

    public static InspectorProcess Start()
    {
        var start = InspectorLaunch.Describe();
        try
        {
            var limit = LookLimit.Read();
            var process = Process.Start(start)!;

            // Where Yama restricts ptrace, a child may attach to its parent only by name. Elsewhere this fails
            // harmlessly.
            if (OperatingSystem.IsLinux())
                _ = Prctl(SetPtracer, process.Id, 0, 0, 0);
            return new InspectorProcess(process, limit);
        }
        catch (FormatException exception)
        {
            throw new InspectionException($"LeakCheck could not read the heap: {exception.Message}", exception);
        }
        catch (Win32Exception exception)
        {
            throw new InspectionException(
                $"LeakCheck could not read the heap: {start.FileName} did not start ({exception.Message}). "
                + "The tests must be allowed to start a process.",
                exception);
        }
    }

    /// <summary>
    /// Sends a packed question and waits for the answer. Until the answer comes, a short question allocates nothing.
    /// </summary>
    /// <returns>Null if the inspector died before its time was up.</returns>
    public Answer? TryExchange(ArraySegment<byte> question)
    {
        var start = Stopwatch.GetTimestamp();

        // The question is written by another thread only when it may not fit the pipe of an inspector that hangs.
        if (question.Count > SmallestPipe)
            SendInBackground(question);
        else
            Send(question);

        // The inspector's own watchdog fires first. This wait is for one that never got as far as setting it.
        if (answers.TryTake(out var reader, limit + TimeSpan.FromSeconds(5)))
            return Answer.Read(reader);

        return Stopwatch.GetElapsedTime(start) < limit ? null : throw new InspectionException(
            $"LeakCheck could not read the heap: its inspector did not answer within {limit.TotalSeconds:0.#} s and "
            + $"was ended. For a very large heap raise {LookLimit.Variable}. The next check starts a new one.");
    }

    public InspectionException Lost() =>
        new($"LeakCheck could not read the heap: its inspector {DescribeExit()} The next check starts a new one.");

    public void Dispose()
    {
        try
        {
            process.Kill();
            process.WaitForExit(TimeSpan.FromSeconds(5));
            process.StandardInput.BaseStream.Dispose();
        }
        catch (Exception exception) when (exception is InvalidOperationException or Win32Exception or IOException)
        {
            // It has already gone.
        }

        process.Dispose();
    }

    /// <summary>An unsafe start captures no execution context, which could hold a subject for good.</summary>
    private static Thread StartThread(ThreadStart work, string name)
    {
        var thread = new Thread(work) { IsBackground = true, Name = name };
        thread.UnsafeStart();
        return thread;
    }

    [DllImport("libc", EntryPoint = "prctl")]
    private static extern int Prctl(int option, nint argument2, nint argument3, nint argument4, nint argument5);

    private static bool IsClosedPipe(Exception exception) => exception is IOException or InvalidOperationException;

    private void SendInBackground(ArraySegment<byte> question) =>
        StartThread(() => Send(question), "LeakCheck question");

    private void Send(ArraySegment<byte> question)
    {
        try
        {
            Frames.Send(process.StandardInput.BaseStream, question);
        }
        catch (Exception exception) when (IsClosedPipe(exception))
        {
            // The inspector has gone, which the reader of its answers reports.
        }
    }

    private void ReadAnswers()
    {
        try
        {
            using var output = process.StandardOutput.BaseStream;
            while (Frames.Receive(output) is { } answer)
                answers.Add(answer);
        }
        catch (Exception exception) when (IsClosedPipe(exception) || exception is InvalidDataException)
        {
            errors = exception.Message;
        }

        answers.CompleteAdding();
    }

    private void ReadErrors()
    {
        try
        {
            using var error = process.StandardError;
            while (error.ReadLine() is { } line)
                errors = errors.Length < 1000 ? $"{errors} {line.Trim()}".Trim() : errors;
        }
        catch (Exception exception) when (IsClosedPipe(exception))
        {
            // It was ended before it said anything more.
        }
    }

    private string DescribeExit()
    {
        var exited = process.WaitForExit(TimeSpan.FromSeconds(2));
        errorReader.Join(TimeSpan.FromSeconds(1));
        return exited ? InspectorExit.Describe(process.ExitCode, errors) : $"stopped answering. {errors}".TrimEnd();
    }
}
