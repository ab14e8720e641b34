module LeakCheck.FSharp.Tests.Scenarios

open System
open LeakCheck
open NUnit.Framework

/// The failure for a new widget that hold has made something keep.
let leakOf (hold: Widget -> unit) =
    let scenario () =
        let widget = Widget()
        hold widget
        widget

    let check () = LeakAssert.CollectedAfter(Func<Widget> scenario, LeakOptions(Timeout = TimeSpan.Zero))
    Assert.Throws<LeakException>(Action check)

let keep (value: obj) = Source.Main.Kept <- value
