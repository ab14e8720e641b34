' Visual Basic numbers what it generates by a member's position, and ReleasedSignatureTests depends on those names.
' Add members to the end of their type.
Public Class Source
    Public Shared Property Main As New Source()

    Public Shared Event Announced As Action

    Public Event Changed As Action

    Public Property Kept As Object

    Public ReadOnly Property Gate As New TaskCompletionSource()

    Public Shared Sub Reset()
        Main = New Source()
        AnnouncedEvent = Nothing
    End Sub
End Class

Public Class Widget
    Public WithEvents Watched As Source

    Public Property Ticks As Integer

    Public Sub Tick() Handles Watched.Changed
        Ticks += 1
    End Sub

    Public Async Function WaitAsync(gate As Task) As Task
        Await gate.ConfigureAwait(False)
        Tick()
    End Function

    Public Async Function SaveAsync() As Task
        Await Task.Yield()
        Tick()
    End Function

    Public Iterator Function Readings() As IEnumerable(Of Integer)
        Yield Ticks
    End Function

    Public Sub Listen(source As Source, increment As Integer)
        AddHandler source.Changed, Sub() Ticks += increment
    End Sub

    Public Sub Listen(source As Source)
        AddHandler source.Changed, Sub() Ticks += 1
    End Sub
End Class

Public Class Window
    Public WithEvents Content As Widget
End Class

Public Module Workshop
    Public Async Function TickLaterAsync(original As Widget, gate As Task) As Task
        Dim waiting = original
        original = Nothing
        Await Task.CompletedTask
        Await gate.ConfigureAwait(False)
        waiting.Tick()
    End Function

    Public Function Counter(counted As Widget) As Func(Of Integer)
        Return Function() counted.Ticks
    End Function
End Module
