module LeakCheck.FSharp.Tests.TraceTests

open System
open LeakCheck.FSharp.Tests.Scenarios
open NUnit.Framework

let private expect (steps: string list) (hold: Widget -> unit) =
    let failure = leakOf hold

    let trace = Seq.exactlyOne (Seq.exactlyOne failure.Leaks).Traces
    let described = [ for step in trace.Steps -> step.Description ]
    let expected = String.Join(" > ", "static Source.Main" :: steps)
    Assert.That(String.Join(" > ", described), Is.EqualTo expected, failure.Message)
    Assert.That(failure.Message, Does.Not.Contain "@")

[<SetUp>]
let reset () = Source.Main <- Source()

[<Test>]
let ``A subscription to an event is named`` () =
    expect [ "event Changed"; "lambda in Widget.Listen"; "captured `this`" ] (fun widget ->
        widget.Listen Source.Main |> ignore)

[<Test>]
let ``A handler of an event is named`` () =
    expect [ "event Changed"; "lambda in Workshop.addHandler"; "captured `widget`" ] (Workshop.addHandler Source.Main)

[<Test>]
let ``An event that only F# can see is named`` () =
    expect [ "event Counted"; "lambda in Workshop.count"; "captured `widget`" ] (Workshop.count Source.Main)

[<Test>]
let ``A function value is named`` () =
    expect [ "property Kept"; "lambda in Workshop.counter"; "captured `counted`" ] (Workshop.counter >> keep)

[<Test>]
let ``A field of a record is named`` () =
    expect [ "property Kept"; "property Content" ] (fun widget -> keep { Content = widget })

[<Test>]
let ``A field of a union case is named`` () =
    expect [ "property Kept"; "property widget" ] (Filled >> keep)

[<Test>]
let ``A list is one step`` () =
    expect [ "property Kept"; "item" ] (fun widget -> keep [ Widget(); Widget(); widget ])

[<Test>]
let ``A task is named`` () =
    expect [ "property Gate"; "continuation"; "async method Widget.WaitAsync"; "`this`" ] (fun widget ->
        widget.WaitAsync Source.Main.Gate.Task |> ignore)

[<Test>]
let ``A sequence is named`` () =
    expect [ "property Kept"; "iterator Workshop.readings"; "variable `widget`" ] (Workshop.readings >> keep)

[<Test>]
let ``An async block is named`` () =
    expect [ "property Gate"; "continuation"; "async method Workshop.tickLater"; "variable `widget`" ] (fun widget ->
        Workshop.tickLater Source.Main.Gate.Task widget)
