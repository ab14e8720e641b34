/// Each signature is what release 0.1.0 gave the leak. Of two, the first is from a Debug build.
module LeakCheck.FSharp.Tests.ReleasedSignatureTests

open LeakCheck.FSharp.Tests.Scenarios
open NUnit.Framework

let private signaturesOf (hold: Widget -> unit) =
    let trace = Seq.exactlyOne (Seq.exactlyOne (leakOf hold).Leaks).Traces
    trace.Signature :: List.ofSeq trace.FormerSignatures

let private expect (released: string list) (hold: Widget -> unit) =
    let signatures = signaturesOf hold
    let matches = List.exists (fun signature -> List.contains signature released) signatures
    Assert.That(matches, $"%A{signatures} has none of %A{released}")

[<SetUp>]
let reset () = Source.Main <- Source()

[<Test>]
let ``Events keep theirs`` () =
    expect [ "010d6a69" ] (fun widget -> widget.Listen Source.Main |> ignore)
    expect [ "1459e257" ] (Workshop.addHandler Source.Main)
    expect [ "6786f57d" ] (Workshop.count Source.Main)

[<Test>]
let ``Values keep theirs`` () =
    expect [ "44650ccb" ] (Workshop.counter >> keep)
    expect [ "0db8d3f5" ] (fun widget -> keep { Content = widget })
    expect [ "1a80796b" ] (Filled >> keep)
    expect [ "6e22a21a" ] (fun widget -> keep [ Widget(); Widget(); widget ])
    expect [ "ac204557" ] (Workshop.readings >> keep)

[<Test>]
let ``A task keeps its own`` () =
    expect [ "cf30634a"; "88a4222c" ] (fun widget -> widget.WaitAsync Source.Main.Gate.Task |> ignore)

[<Test>]
let ``An async block keeps its own`` () =
    expect [ "a3c70d35"; "f7aec7db" ] (fun widget -> Workshop.tickLater Source.Main.Gate.Task widget)

[<Test>]
let ``Another handler of the same event does not answer to it`` () =
    Assert.That(signaturesOf (Workshop.addHandler Source.Main), Does.Not.Contain "010d6a69")
