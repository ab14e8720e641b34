namespace LeakCheck.FSharp.Tests

open System
open System.Threading.Tasks
open LeakCheck
open NUnit.Framework

module Expect =
    let optionsFor leak = LeakOptions(Timeout = TimeSpan.FromSeconds(if leak then 0.0 else 2.0))

    let private oneHolder (failure: LeakException) =
        Assert.That((Seq.exactlyOne failure.Leaks).Traces.Count, Is.EqualTo 1, failure.Message)

    let verdict leak (check: LeakOptions -> unit) =
        try
            check (optionsFor leak)
            Assert.That(not leak, "The check passed.")
        with :? LeakException as failure when leak ->
            oneHolder failure

    let verdictAsync leak (check: Task) =
        task {
            try
                do! check
                Assert.That(not leak, "The check passed.")
            with :? LeakException as failure when leak ->
                oneHolder failure
        }

    let opened leak =
        let widget = Widget()
        let subscription = widget.Listen Source.Main
        if not leak then subscription.Dispose()
        widget

open Expect

/// Each test runs with and without a leak.
[<Category("Verdict")>]
type VerdictTests() =
    let mutable current = Widget()

    [<SetUp>]
    member _.Reset() = Source.Main <- Source()

    [<Test>]
    member _.``A variable does not count``([<Values>] leak: bool) =
        let widget = opened leak
        verdict leak (fun options -> LeakAssert.Collected(widget, options))

    [<Test>]
    member _.``A field of the fixture does not count``([<Values>] leak: bool) =
        current <- opened leak
        verdict leak (fun options -> LeakAssert.Collected(current, options))

    [<Test>]
    member _.``A closure of the test does not count``([<Values>] leak: bool) =
        let widget = opened leak
        let tick = fun (_: int) -> widget.Tick()
        [ 1; 2 ] |> List.iter tick
        verdict leak (fun options -> LeakAssert.Collected(widget, options))

    [<Test>]
    member _.``A captured reference cell does not count``([<Values>] leak: bool) =
        let widget = ref (opened leak)
        verdict leak (fun options -> LeakAssert.Collected(widget.Value, options))

    [<Test>]
    member _.``A query of the test does not count``([<Values>] leak: bool) =
        let widget = opened leak
        let sums = seq { for number in 1..2 do yield number + widget.Ticks } |> Seq.map (fun sum -> sum + widget.Ticks)
        Assert.That(Seq.length sums, Is.EqualTo 2)
        verdict leak (fun options -> LeakAssert.Collected(widget, options))

    [<Test>]
    member _.``A subscription does not count once it is disposed and out of scope``([<Values>] leak: bool) =
        let widget = Widget()
        if leak then
            Source.Main.Changed.Add(fun _ -> widget.Tick())
        else
            Source.Main.Changed.Subscribe(fun _ -> widget.Tick()).Dispose()
        verdict leak (fun options -> LeakAssert.Collected(widget, options))

    [<Test>]
    member _.``A publisher in a variable counts``([<Values>] leak: bool) =
        let source = Source()
        let widget = Widget()
        Workshop.addHandler source (if leak then widget else Widget())
        verdict leak (fun options -> LeakAssert.Collected(widget, options))
        GC.KeepAlive source

    [<Test>]
    member _.``A closure of the code under test counts``([<Values>] leak: bool) =
        let widget = Widget()
        let count = Workshop.counter (if leak then widget else Widget())
        verdict leak (fun options -> LeakAssert.Collected(widget, options))
        GC.KeepAlive count

    [<Test>]
    member _.``The list given to AllCollected does not count``([<Values>] leak: bool) =
        let all: obj list = [ Widget(); opened leak ]
        verdict leak (fun options -> LeakAssert.AllCollected(all, options))

    [<Test>]
    member _.``An anonymous record is unpacked``([<Values>] leak: bool) =
        verdict leak (fun options -> LeakAssert.CollectedAfter((fun () -> {| Widget = opened leak |}), options))

    [<Test>]
    member _.``The variables of a task do not count``([<Values>] leak: bool) : Task =
        task {
            let widget = opened leak
            do! widget.SaveAsync()
            do! verdictAsync leak (LeakAssert.CollectedAsync(widget, optionsFor leak))
            widget.Tick()
        }

    [<Test>]
    member _.``A field of the fixture does not count in a task``([<Values>] leak: bool) : Task =
        task {
            current <- opened leak
            do! verdictAsync leak (LeakAssert.CollectedAsync(current, optionsFor leak))
            current.Tick()
        }

    [<Test>]
    member _.``A task may check without awaiting``([<Values>] leak: bool) : Task =
        task {
            let widget = opened leak
            do! widget.SaveAsync()
            verdict leak (fun options -> LeakAssert.Collected(widget, options))
            do! widget.SaveAsync()
        }

    [<Test>]
    member _.``A publisher in a variable of a task counts``([<Values>] leak: bool) : Task =
        task {
            let source = Source()
            let widget = Widget()
            Workshop.addHandler source (if leak then widget else Widget())
            do! verdictAsync leak (LeakAssert.CollectedAsync(widget, optionsFor leak))
            GC.KeepAlive source
        }

    [<Test>]
    member _.``A task counts until it has finished``([<Values>] leak: bool) =
        let gate = TaskCompletionSource()
        let widget = Widget()
        let work = widget.WaitAsync gate.Task
        if not leak then gate.SetResult()
        verdict leak (fun options -> LeakAssert.Collected(widget, options))
        GC.KeepAlive work

    [<Test>]
    member _.``The variables of an async block do not count``([<Values>] leak: bool) =
        async {
            let widget = opened leak
            do! Async.Sleep 1
            verdict leak (fun options -> LeakAssert.Collected(widget, options))
            do! Async.Sleep 1
            widget.Tick()
        }

    [<Test>]
    member _.``An async block may await the check``([<Values>] leak: bool) =
        async {
            let widget = opened leak
            do! Async.Sleep 1
            do! verdictAsync leak (LeakAssert.CollectedAsync(widget, optionsFor leak)) |> Async.AwaitTask
            widget.Tick()
        }

    [<Test>]
    member _.``A publisher in a variable of an async block counts``([<Values>] leak: bool) =
        async {
            let source = Source()
            let widget = Widget()
            Workshop.addHandler source (if leak then widget else Widget())
            do! verdictAsync leak (LeakAssert.CollectedAsync(widget, optionsFor leak)) |> Async.AwaitTask
            widget.Tick()
            GC.KeepAlive source
        }

    [<Test>]
    member _.``An async block of the code under test counts while it waits``([<Values>] leak: bool) =
        let widget = Widget()
        Workshop.tickLater (if leak then Source.Main.Gate.Task else Task.CompletedTask) widget
        verdict leak (fun options -> LeakAssert.Collected(widget, options))

    [<Test>]
    member _.``A known leak is named as in source``([<Values>] leak: bool) =
        let widget = Widget()
        Source.Main.Kept <- { Content = widget }
        let known = [ KnownLeak((if leak then "Source.Gate" else "Window.Content"), "accepted") ]
        verdict leak (fun options ->
            LeakAssert.Collected(widget, LeakOptions(Timeout = options.Timeout, KnownLeaks = known)))

/// This class makes no cell itself.
[<Category("Verdict")>]
type CellTests() =
    [<Test>]
    member _.``A reference cell of the code under test counts``([<Values>] leak: bool) =
        let widget = Widget()
        let selected = Selection.track widget
        if not leak then selected.Value <- Widget()
        verdict leak (fun options -> LeakAssert.Collected(widget, options))
        GC.KeepAlive selected
