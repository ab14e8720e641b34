module LocalPublisherTests

open LeakCheck
open NUnit.Framework
open Shop

#if DEBUG
A Release build must not define DEBUG.
#endif

// Passed, Failed
// says: event Changed
[<TestCase false; TestCase true>]
let A_publisher_in_a_local_counts_when_the_check_is_the_last_call(leak: bool) =
    let settings = Settings()
    let editor = Editor settings
    if not leak then editor.Close() |> ignore
    LeakAssert.Collected editor

type HookTests() =
    [<MustBeCollected>]
    member val Current: Editor = Unchecked.defaultof<Editor> with get, set

    // Passed, Failed
    // says: event Changed
    [<TestCase false; TestCase true>]
    member this.The_hook_reaches_FSharp(leak: bool) =
        this.Current <- Editor(App.Settings)
        if not leak then this.Current.Close() |> ignore
