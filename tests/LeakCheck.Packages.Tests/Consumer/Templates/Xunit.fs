namespace Shop.Tests

open LeakCheck
open Xunit

type EditorTests() =
    let held = ResizeArray<obj>()

    // Passed
    [<Fact; DetectLeaks>]
    member _.A_released_object_passes() = Leaks.Track(obj ()) |> ignore

    // Failed
    // says: is still alive
    [<Fact; DetectLeaks>]
    member _.A_held_object_fails() = held.Add(Leaks.Track(obj ()))
