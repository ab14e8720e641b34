// F# names a closure after its line, and ReleasedSignatureTests depends on those names. Add to the end of this file.
namespace LeakCheck.FSharp.Tests

open System
open System.Runtime.CompilerServices
open System.Threading.Tasks

type Source() =
    let changed = Event<EventHandler, EventArgs>()
    let counted = Event<int>()

    static member val Main = Source() with get, set

    [<CLIEvent>]
    member _.Changed = changed.Publish

    member _.Counted = counted.Publish

    member val Kept: obj = null with get, set

    member val Gate = TaskCompletionSource()

type Widget() =
    member val Ticks = 0 with get, set

    member this.Tick() = this.Ticks <- this.Ticks + 1

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    member this.Listen(source: Source) = source.Changed.Subscribe(fun _ -> this.Tick())

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    member this.WaitAsync(gate: Task) =
        task {
            do! gate.ConfigureAwait false
            this.Tick()
        }

    member this.SaveAsync() =
        task {
            do! Task.Yield()
            this.Tick()
        }

type Window = { Content: Widget }

type Slot =
    | Empty
    | Filled of widget: Widget

/// Optimized F# copies a small function into its caller, closures and all, so these are kept out of line.
module Workshop =
    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let counter (counted: Widget) =
        counted.Tick()
        fun (extra: int) -> counted.Ticks + extra

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let addHandler (source: Source) (widget: Widget) = source.Changed.AddHandler(EventHandler(fun _ _ -> widget.Tick()))

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let count (source: Source) (widget: Widget) = source.Counted.Add(fun _ -> widget.Tick())

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let readings (widget: Widget) = seq { yield widget.Ticks; yield widget.Ticks }

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let tickLater (gate: Task) (widget: Widget) =
        async {
            do! Async.AwaitTask gate
            widget.Tick()
        }
        |> Async.StartImmediate

/// Code under test that hands out a reference cell.
module Selection =
    // Inlined, the cell would be one that the test made.
    [<System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)>]
    let track (widget: Widget) = ref widget
