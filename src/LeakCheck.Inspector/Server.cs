using System.Diagnostics;
using System.Runtime;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Libraries;
using LeakCheck.Analysis.Questions;
using LeakCheck.Analysis.Runtime;
using LeakCheck.Model;

namespace LeakCheck.Inspector;

/// <summary>Answers the test process's questions, one at a time, until its end of the pipe closes.</summary>
internal sealed class Server : IDisposable
{
    /// <summary>
    /// A process that is idle but for the test is steady at once, or as soon as the test has begun to wait.
    /// </summary>
    private const int PausesWithoutPacer = 4;

    private static readonly TimeSpan IdleAfter = TimeSpan.FromSeconds(2);

    private readonly HeapSource source;
    private readonly TimeSpan limit = LookLimit.Read();
    private readonly Watchdog watchdog = new();
    private readonly Timer idle;
    private readonly object gate = new();

    public Server(int process)
    {
        var guard = new GuardOrders(typeof(Server).Assembly.Location, limit);
        source = new HeapSource(process, AllLibraries.Catalog, guard);
        idle = new Timer(_ => GiveMemoryBack());
    }

    public void Serve(Stream questions, Stream answers, Action afterLook)
    {
        while (Frames.Receive(questions) is { } question)
        {
            lock (gate)
            {
                watchdog.Arm(limit);
                var answer = Answer(HeapQuery.Read(question));
                watchdog.Disarm();
                Frames.Send(answers, Frames.Pack(answer.Write));
                if (answer.Status == AnswerStatus.Answered)
                    afterLook();
                idle.Change(IdleAfter, Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            idle.Dispose();
            watchdog.Dispose();
            source.Dispose();
        }
    }

    private Answer Answer(HeapQuery query)
    {
        var (start, pausedBefore) = (Stopwatch.GetTimestamp(), source.Paused);
        for (var pause = 1; ; pause++)
        {
            try
            {
                source.Prepare();
                var anyMoment = query.Question == Question.Allocations;
                var answer = source.Look(query.PacerThread, anyMoment, heap => Judge.Answer(heap, query));
                return answer with { Paused = source.Paused - pausedBefore };
            }
            catch (UnsteadyHeapException exception)
            {
                // Counting allocations needs no roots, and starting a pacer would allocate.
                if (query.PacerThread == 0 && IsTimeForPacer(pause) && query.Question != Question.Allocations)
                    return new Answer(AnswerStatus.Busy) { Error = exception.Message };
                if (Stopwatch.GetElapsedTime(start) > limit / 2)
                {
                    return Failure(
                        $"each time the process was paused, {exception.Message}. "
                        + "Stop the test's busiest background work before the check.");
                }

                // An uneven wait, so that the pauses do not fall into step with the pacer.
                Thread.Sleep(pause == 1 ? 0 : Random.Shared.Next(2));
            }
            catch (HeapUnreadableException exception)
            {
                return Failure(exception.Message);
            }
            catch (OutOfMemoryException)
            {
                return Failure(
                    "its inspector ran out of memory. "
                    + "It needs about one and a half times the size of the test's heap.");
            }
            catch (Exception exception)
            {
                return Failure($"its inspector failed, which is a bug in LeakCheck. Please report this:\n{exception}");
            }
        }
    }

    /// <summary>A dump costs far more than a pacer.</summary>
    private static bool IsTimeForPacer(int pauses) => pauses == PausesWithoutPacer || ReadingMode.UsesDumps();

    private static Answer Failure(string error) => new(AnswerStatus.Failed) { Error = error };

    private void GiveMemoryBack()
    {
        lock (gate)
        {
            source.Trim();
            GCSettings.LargeObjectHeapCompactionMode = GCLargeObjectHeapCompactionMode.CompactOnce;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
