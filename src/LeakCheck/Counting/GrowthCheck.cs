using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Counting;

/// <summary>Carries out a <see cref="GrowthPlan"/>: makes the trips and the looks, blocking or not.</summary>
[StackTraceHidden]
internal sealed class GrowthCheck
{
    private const int PumpMilliseconds = 1;

    private static readonly TimeSpan LongestBlockedTrip = TimeSpan.FromSeconds(10);

    private readonly CheckRun run;
    private readonly Delegate roundTrip;
    private readonly LeakOptions options;
    private readonly Pump pump;
    private readonly GrowthVerdict verdict;
    private readonly GrowthPlan plan;
    private readonly TripMeter meter = new();

    /// <param name="site">Where the check was asked for.</param>
    /// <param name="roundTrip">The user's own delegate. What it leads to is counted apart from the rest.</param>
    /// <param name="options">How long to go on.</param>
    public GrowthCheck(CheckSite site, Delegate roundTrip, LeakOptions? options)
    {
        run = new CheckRun(site);
        this.roundTrip = roundTrip;
        this.options = run.Options(options);
        pump = run.PumpFor(this.options);
        verdict = new GrowthVerdict(run, run.Known(this.options), roundTrip);
        plan = new GrowthPlan(this.options, meter);
    }

    public void Run(Action trip)
    {
        using var turn = GrowthTurn.Take();
        foreach (var move in plan.Moves())
        {
            turn.MayBlock(move.Pause);
            if (move.Trips > 0)
            {
                Repeat(trip, move.Trips, turn);
                continue;
            }

            Thread.Sleep(move.Pause);
            pump.Run();
            turn.CannotBlock();
            Collector.Settle();
            Look();
        }

        verdict.Conclude(plan.Trial, meter.Made);
    }

    public async Task RunAsync(Func<Task> trip)
    {
        using var unfinished = run.Test?.BeginAsyncCheck();
        using var turn = await GrowthTurn.TakeAsync();
        foreach (var move in plan.Moves())
        {
            turn.MayBlock(move.Pause);
            if (move.Trips > 0)
            {
                await RepeatAsync(trip, move.Trips, turn);
                continue;
            }

            await Task.Delay(move.Pause);
            pump.Run();
            Collector.Collect();

            // A wait with a timer of its own may resume before that timer is gone, and the look would count it.
            await Task.Run(Collector.RunFinalizers);
            turn.CannotBlock();
            Collector.Collect();
            Look();
        }

        verdict.Conclude(plan.Trial, meter.Made);
    }

    /// <summary>Blocks until a trip's task has ended, but not for good: the task may need this very thread.</summary>
    public void Finish(Task? task)
    {
        if (task is null)
            return;

        var limit = options.Timeout > LongestBlockedTrip ? options.Timeout : LongestBlockedTrip;
        var start = Stopwatch.GetTimestamp();
        while (!task.IsCompleted)
        {
            if (Stopwatch.GetElapsedTime(start) > limit)
                throw run.CannotTell(Unfinished(limit));

            pump.Run();
            Task.WaitAny([task], PumpMilliseconds);
        }

        task.GetAwaiter().GetResult();
    }

    private static string Unfinished(TimeSpan limit) =>
        FormattableString.Invariant($"The round trip's task did not end within {limit.TotalSeconds:0} s")
        + ", perhaps because it needs the thread that NoGrowth blocks. Use await LeakAssert.NoGrowthAsync(...). "
        + "If the task is meant to stay in flight, discard it: () => _ = StartAsync().";

    private void Repeat(Action trip, int trips, GrowthTurn turn)
    {
        var start = Stopwatch.GetTimestamp();
        for (var made = 0; made < trips; made++)
        {
            turn.MayBlock();
            trip();
        }

        meter.Add(trips, start);
    }

    private async Task RepeatAsync(Func<Task> trip, int trips, GrowthTurn turn)
    {
        var start = Stopwatch.GetTimestamp();
        for (var made = 0; made < trips; made++)
        {
            turn.MayBlock();
            var task = trip() ?? throw new InvalidOperationException("The round trip returned null. Return its task.");
            await TripResults.Unwrap(task);
        }

        meter.Add(trips, start);
    }

    private void Look()
    {
        using var source = Subject.Unchecked(roundTrip);
        var answer = run.Ask(new HeapQuery(Question.Places, []) { Source = source.Handle.Handle });
        plan.Latest = new HeapCount(answer.Rest.ReadStructs<Tally>());
    }
}
