''' <summary>Each signature is what release 0.1.0 gave the leak. Of two, the first is from a Debug build.</summary>
Public Class ReleasedSignatureTests
    <SetUp>
    Public Sub Reset()
        Source.Reset()
    End Sub

    <Test>
    Public Sub Events_keep_theirs()
        Expect(Sub(widget) widget.Watched = Source.Main, "05257836")
        Expect(Sub(widget) AddHandler Source.Announced, AddressOf widget.Tick, "682444ad")
    End Sub

    <Test>
    Public Sub Properties_keep_theirs()
        Expect(Sub(widget) Source.Main.Kept = New Window With {.Content = widget}, "19e778ae")
        Expect(Sub(widget) Source.Main.Kept = New With {.Part = widget}, "43db4bfe")
    End Sub

    <Test>
    Public Sub Lambdas_keep_theirs()
        Expect(Sub(widget) Source.Main.Kept = Counter(widget), "512f4131")
        Expect(Sub(widget) widget.Listen(Source.Main, 2), "c86b5446")
        Expect(Sub(widget) widget.Listen(Source.Main), "57639ef3")
    End Sub

    <Test>
    Public Sub Suspended_methods_keep_theirs()
        Dim never = Function() New TaskCompletionSource().Task

        Expect(Sub(widget) Source.Main.Kept = widget.WaitAsync(never()), "0087852d", "a791345f")
        Expect(Sub(widget) Source.Main.Kept = TickLaterAsync(widget, never()), "f276cb8b", "e60cc72d")
        Expect(Sub(widget) Source.Main.Kept = widget.Readings(), "de831200")
    End Sub

    <Test>
    Public Sub Another_lambda_on_the_same_event_does_not_answer_to_it()
        Assert.That(SignaturesOf(Sub(widget) widget.Listen(Source.Main)), Does.Not.Contain("c86b5446"))
    End Sub

    Private Shared Sub Expect(hold As Action(Of Widget), ParamArray released As String())
        Assert.That(SignaturesOf(hold), Has.Some.AnyOf(released))
    End Sub

    Private Shared Function SignaturesOf(hold As Action(Of Widget)) As String()
        Dim trace = LeakOf(hold).Leaks.Single().Traces.Single()
        Return trace.FormerSignatures.Append(trace.Signature).ToArray()
    End Function
End Class
