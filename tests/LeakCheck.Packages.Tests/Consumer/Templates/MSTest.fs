namespace Shop.Tests

open LeakCheck
open Microsoft.VisualStudio.TestTools.UnitTesting

[<TestClass>]
type EditorTests() =
    let held = ResizeArray<obj>()

    // Passed
    [<TestMethod; DetectLeaks>]
    member _.A_released_object_passes() = Leaks.Track(obj ()) |> ignore

    // Failed
    // says: is still alive
    [<TestMethod; DetectLeaks>]
    member _.A_held_object_fails() = held.Add(Leaks.Track(obj ()))
