''' <summary>Each test runs with and without a leak.</summary>
<Category("Verdict")>
Public Class VerdictTests
    Private current As Widget

    <SetUp>
    Public Sub Reset()
        Source.Reset()
    End Sub

    <Test>
    Public Sub A_variable_does_not_count(<Values> leak As Boolean)
        Dim widget = Open(leak)
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
    End Sub

    <Test>
    Public Sub A_field_of_the_fixture_does_not_count(<Values> leak As Boolean)
        current = Open(leak)
        Expect(leak, Sub(options) LeakAssert.Collected(current, options))
    End Sub

    <Test>
    Public Sub A_lambda_of_the_test_does_not_count_once_it_is_removed(<Values> leak As Boolean)
        Dim widget As New Widget()
        Dim handler As Action = Sub() widget.Tick()
        AddHandler Source.Main.Changed, handler
        If Not leak Then RemoveHandler Source.Main.Changed, handler
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
    End Sub

    <Test>
    Public Sub A_query_of_the_test_does_not_count(<Values> leak As Boolean)
        Dim widget = Open(leak)
        Dim sums = From number In {1, 2} Let sum = number + widget.Ticks Select sum
        Assert.That(sums.Count(), [Is].EqualTo(2))
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
    End Sub

    <Test>
    Public Sub A_publisher_in_a_variable_counts(<Values> leak As Boolean)
        Dim source As New Source()
        Dim widget As New Widget With {.Watched = source}
        If Not leak Then widget.Watched = Nothing
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
        GC.KeepAlive(source)
    End Sub

    <Test>
    Public Sub A_value_that_the_test_never_named_does_not_count(<Values> leak As Boolean)
        Dim widget = Open(leak)
        GC.KeepAlive(New Window With {.Content = widget})
        Try
            LeakAssert.Collected(widget, OptionsFor(leak))
            Assert.That(leak, [Is].False)
        Catch failure As LeakException When leak
            Assert.That(failure.Leaks.Single().Traces, Has.Count.EqualTo(1), failure.Message)
        End Try
    End Sub

    <Test>
    Public Sub An_anonymous_object_is_unpacked(<Values> leak As Boolean)
        Expect(leak, Sub(options) LeakAssert.CollectedAfter(Function() New With {.Widget = Open(leak)}, options))
    End Sub

    <Test>
    Public Async Function The_variables_of_an_async_test_do_not_count(<Values> leak As Boolean) As Task
        Dim widget = Open(leak)
        Await widget.SaveAsync()
        Await ExpectAsync(leak, LeakAssert.CollectedAsync(widget, OptionsFor(leak)))
        widget.Tick()
    End Function

    <Test>
    Public Async Function An_async_test_may_check_without_awaiting(<Values> leak As Boolean) As Task
        Dim widget = Open(leak)
        Await widget.SaveAsync()
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
        Await widget.SaveAsync()
    End Function

    <Test>
    Public Async Function A_publisher_in_a_variable_of_an_async_test_counts(<Values> leak As Boolean) As Task
        Dim source As New Source()
        Dim widget As New Widget With {.Watched = source}
        If Not leak Then widget.Watched = Nothing
        Await ExpectAsync(leak, LeakAssert.CollectedAsync(widget, OptionsFor(leak)))
        GC.KeepAlive(source)
    End Function

    <Test>
    Public Sub An_async_method_counts_until_it_has_finished(<Values> leak As Boolean)
        Dim gate As New TaskCompletionSource()
        Dim widget As New Widget()
        Dim work = widget.WaitAsync(gate.Task)
        If Not leak Then gate.SetResult()
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
        GC.KeepAlive(work)
    End Sub

    <Test>
    Public Sub A_closure_of_the_code_under_test_counts(<Values> leak As Boolean)
        Dim widget As New Widget()
        Dim count = Counter(If(leak, widget, New Widget()))
        Expect(leak, Sub(options) LeakAssert.Collected(widget, options))
        GC.KeepAlive(count)
    End Sub

    <Test>
    Public Sub A_known_leak_is_named_as_in_source(<Values> leak As Boolean)
        Dim window As New Window With {.Content = New Widget()}
        Dim known = {New KnownLeak(If(leak, "Source.Changed", "Window.Content"), "accepted")}
        Dim options As New LeakOptions With {.Timeout = OptionsFor(leak).Timeout, .KnownLeaks = known}
        Expect(leak, Sub(unused) LeakAssert.Collected(window.Content, options))
        GC.KeepAlive(window)
    End Sub

    Private Shared Function Open(leak As Boolean) As Widget
        Dim widget As New Widget With {.Watched = Source.Main}
        If Not leak Then widget.Watched = Nothing
        Return widget
    End Function

    Private Shared Function OptionsFor(leak As Boolean) As LeakOptions
        Return New LeakOptions With {.Timeout = TimeSpan.FromSeconds(If(leak, 0, 2))}
    End Function

    Private Shared Sub Expect(leak As Boolean, check As Action(Of LeakOptions))
        Try
            check(OptionsFor(leak))
            Assert.That(leak, [Is].False, "The check passed.")
        Catch failure As LeakException When leak
            Assert.That(failure.Leaks.Single().Traces, Has.Count.EqualTo(1), failure.Message)
        End Try
    End Sub

    Private Shared Async Function ExpectAsync(leak As Boolean, check As Task) As Task
        Try
            Await check
            Assert.That(leak, [Is].False, "The check passed.")
        Catch failure As LeakException When leak
            Assert.That(failure.Leaks.Single().Traces, Has.Count.EqualTo(1), failure.Message)
        End Try
    End Function
End Class
