Public Class TraceTests
    <SetUp>
    Public Sub Reset()
        Source.Reset()
    End Sub

    <Test>
    Public Sub A_Handles_clause_is_a_handler_of_the_event()
        Expect(Sub(widget) widget.Watched = Source.Main,
               "static Source.Main", "event Changed", "method Widget.Tick", "its target")
    End Sub

    <Test>
    Public Sub A_shared_event_is_named()
        Expect(Sub(widget) AddHandler Source.Announced, AddressOf widget.Tick,
               "static event Source.Announced", "method Widget.Tick", "its target")
    End Sub

    <Test>
    Public Sub Properties_and_WithEvents_variables_are_named()
        Expect(Sub(widget) Source.Main.Kept = New Window With {.Content = widget},
               "static Source.Main", "property Kept", "property Content")
    End Sub

    <Test>
    Public Sub A_lambda_is_named_after_its_method_and_shows_what_it_captured()
        Expect(Sub(widget) Source.Main.Kept = Counter(widget),
               "static Source.Main", "property Kept", "lambda in Workshop.Counter", "captured `counted`")
    End Sub

    <Test>
    Public Sub A_lambda_that_captures_Me_and_a_parameter_shows_Me()
        Expect(Sub(widget) widget.Listen(Source.Main, 2),
               "static Source.Main", "event Changed", "lambda in Widget.Listen", "captured `Me`")
    End Sub

    <Test>
    Public Sub A_lambda_that_captures_only_Me_shows_Me()
        Expect(Sub(widget) widget.Listen(Source.Main),
               "static Source.Main", "event Changed", "lambda in Widget.Listen", "captured `Me`")
    End Sub

    <Test>
    Public Sub An_async_method_is_named()
        Expect(Sub(widget) Source.Main.Kept = widget.WaitAsync(New TaskCompletionSource().Task),
               "static Source.Main", "property Kept", "async method Widget.WaitAsync", "`Me`")
    End Sub

    <Test>
    Public Sub A_variable_of_an_async_method_is_named()
        Expect(Sub(widget) Source.Main.Kept = TickLaterAsync(widget, New TaskCompletionSource().Task),
               "static Source.Main", "property Kept", "async method Workshop.TickLaterAsync", "variable `waiting`")
    End Sub

    <Test>
    Public Sub An_iterator_is_named()
        Expect(Sub(widget) Source.Main.Kept = widget.Readings(),
               "static Source.Main", "property Kept", "iterator Widget.Readings", "`Me`")
    End Sub

    <Test>
    Public Sub An_async_lambda_is_named()
        Expect(AddressOf StartLambda,
               "static Source.Main", "property Kept", "async lambda in TraceTests.StartLambda", "variable `widget`")
    End Sub

    <Test>
    Public Sub A_member_of_an_anonymous_object_is_named()
        Expect(Sub(widget) Source.Main.Kept = New With {.Part = widget},
               "static Source.Main", "property Kept", "property Part")
    End Sub

    Private Shared Sub StartLambda(widget As Widget)
        Dim wait = Async Function()
                       Await New TaskCompletionSource().Task
                       widget.Tick()
                   End Function
        Source.Main.Kept = wait()
    End Sub

    Private Shared Sub Expect(hold As Action(Of Widget), ParamArray steps As String())
        Dim failure = LeakOf(hold)

        Dim trace = failure.Leaks.Single().Traces.Single()
        Assert.That(trace.Steps.Select(Function(link) link.Description), [Is].EqualTo(steps), failure.Message)
        Assert.That(failure.Message, Does.Not.Contain("$"))
    End Sub
End Class
