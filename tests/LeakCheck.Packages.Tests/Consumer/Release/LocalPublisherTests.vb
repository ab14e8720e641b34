Imports LeakCheck
Imports NUnit.Framework

#If DEBUG Then
A Release build must not define DEBUG.
#End If

Public Class LocalPublisherTests
    ' Passed, Failed
    ' says: event Changed
    <TestCase(False), TestCase(True)>
    Public Sub A_publisher_in_a_local_counts(leak As Boolean)
        Dim settings As New Global.Shop.Settings()
        Dim editor As New Global.Shop.Editor(settings)
        If Not leak Then editor.Close()
        LeakAssert.Collected(editor)
    End Sub

    ' Passed, Failed
    ' says: event Changed
    <TestCase(False), TestCase(True)>
    Public Sub The_hook_reaches_Visual_Basic(leak As Boolean)
        Current = New Global.Shop.Editor()
        If Not leak Then Current.Close()
    End Sub

    <MustBeCollected>
    Public Property Current As Global.Shop.Editor
End Class
