using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Inspection;

/// <summary>The test process's side of the inspector: one resident process, one question at a time.</summary>
internal static class Inspector
{
    private static readonly object Gate = new();
    private static InspectorProcess? resident;

    /// <summary>The id of the running inspector, if there is one.</summary>
    public static int? ProcessId => resident?.Id;

    /// <summary>How long the process stood still for the latest answer.</summary>
    public static TimeSpan LastPause { get; private set; }

    /// <summary>How many questions have been answered.</summary>
    public static int Looks { get; private set; }

    /// <exception cref="InspectionException">The heap could not be read.</exception>
    public static Answer Ask(HeapQuery query, RunningTest? test)
    {
        using var fixture = Subject.Unchecked(test?.Fixture?.Target);
        var carriers = query.TestHoldsSubjects ? Carriers.Live() : [];
        try
        {
            query = query with
            {
                CallerThread = Environment.CurrentManagedThreadId,
                Fixture = fixture.Handle.Handle,
                TestNames = test is null ? query.TestNames : [test.Name],
                Carriers = [.. carriers.Select(carrier => carrier.Handle.Handle)],
            };
            lock (Gate)
                return AskUntilSteady(query);
        }
        finally
        {
            carriers.ForEach(carrier => carrier.Dispose());
        }
    }

    /// <summary>Asks a question that was packed earlier, so that asking it allocates nothing before the look.</summary>
    /// <exception cref="InspectionException">The heap could not be read.</exception>
    public static Answer Ask(ArraySegment<byte> question)
    {
        lock (Gate)
            return Accept(Exchange(question));
    }

    private static Answer AskUntilSteady(HeapQuery query)
    {
        var answer = Exchange(Frames.Pack(query.Write));
        if (answer.Status == AnswerStatus.Busy)
        {
            using var pacer = new Pacer();
            answer = Exchange(Frames.Pack((query with { PacerThread = pacer.ThreadId }).Write));
        }

        return Accept(answer);
    }

    private static Answer Accept(Answer answer)
    {
        if (answer.Status != AnswerStatus.Answered)
            throw new InspectionException($"LeakCheck could not read the heap: {answer.Error}");

        LastPause = answer.Paused;
        Looks++;
        return answer;
    }

    private static Answer Exchange(ArraySegment<byte> question)
    {
        try
        {
            // An inspector that was killed has done no harm, so its loss fails no check. A new one that dies will
            // again.
            if (resident?.TryExchange(question) is not { } answer)
            {
                Discard();
                resident = InspectorProcess.Start();
                answer = resident.TryExchange(question) ?? throw resident.Lost();
            }

            if (answer.Status == AnswerStatus.Failed)
                Discard();
            return answer;
        }
        catch
        {
            // Whatever interrupted the exchange, its late answer must not be taken for the next question's.
            Discard();
            throw;
        }
    }

    private static void Discard()
    {
        resident?.Dispose();
        resident = null;
    }
}
