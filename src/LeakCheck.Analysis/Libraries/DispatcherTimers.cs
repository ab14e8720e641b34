using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The timers of Avalonia, WPF and Windows Forms, which their thread holds for as long as they run.</summary>
internal sealed class DispatcherTimers() : Library("dispatcher timer", "running timer"), IAdvises
{
    private const string Avalonia = "Avalonia.Threading.DispatcherTimer";
    private const string Wpf = "System.Windows.Threading.DispatcherTimer";
    private const string Forms = "System.Windows.Forms.Timer";

    public Finding? Advise(Trail trail)
    {
        if (Hop.Culprit(trail, IsTick) is not { Handler: { } handler } hop || !handler.Owner.IsUsers)
            return null;

        // A timer that the user keeps still holds its handlers once it has stopped, so the event is to blame.
        var heap = trail.Heap;
        var isRunning = heap.IsSet(hop.From, "_isEnabled") || heap.IsSet(hop.From, "_enabled");
        if (!isRunning || hop.IsHeldByUser || Statics.OfUser(heap, hop.From) is not null)
            return null;

        var timer = hop.Is(Forms) ? "Timer" : "DispatcherTimer";
        var maker = MakerOf(hop);
        var advice = maker is null
            ? $"stop the timer {hop.WhenDone}. If others share it, remove the handler from {timer}.Tick with -=."
            : $"keep the IDisposable that DispatcherTimer.{maker} returns and dispose it {hop.WhenDone}.";
        var predicate = $"is held by a running {timer} that calls {handler.Phrase}";
        return hop.Blame(LeakKind.Timer, Id, predicate, advice) with
        {
            Blamed = $"{timer}.Tick",
            Calls = [maker ?? "add_Tick"],
            Cut = 0,
            CutText = $"a running {timer}",
        };
    }

    private static bool IsTick(Hop hop) => hop.Is(Avalonia, "Tick") || hop.Is(Wpf, "Tick") || hop.Is(Forms, "_onTimer");

    /// <summary>Avalonia's Run and RunOnce hand out no timer. Each subscribes a lambda of its own.</summary>
    private static string? MakerOf(Hop hop)
    {
        var closure = hop.Later.FirstOrDefault(later =>
            hop.Heap.TypeOf(later.From) is { Shape: Shape.Closure, Name.OwnerDefinition: Avalonia });
        if (closure is null)
            return null;

        return hop.Heap.TypeOf(closure.To).Name.Definition == "System.Action" ? "RunOnce" : "Run";
    }
}
