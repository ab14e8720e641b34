Imports LeakCheck
Imports Xunit

Public Class EditorTests
    Private Shared ReadOnly Open As New List(Of Object)

    ' Passed
    <Fact, DetectLeaks>
    Public Sub A_released_object_passes()
        Leaks.Track(New Object())
    End Sub

    ' Failed
    ' says: EditorTests.Open
    <Fact, DetectLeaks>
    Public Sub A_held_object_fails()
        Open.Add(Leaks.Track(New Object()))
    End Sub
End Class
