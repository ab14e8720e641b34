Friend Module Scenarios
    ''' <summary>The failure for a new widget that <paramref name="hold"/> has made something keep.</summary>
    Public Function LeakOf(hold As Action(Of Widget)) As LeakException
        Dim scenario = Function()
                           Dim widget As New Widget()
                           hold(widget)
                           Return widget
                       End Function
        Dim atOnce As New LeakOptions With {.Timeout = TimeSpan.Zero}

        Return Assert.Throws(Of LeakException)(New Action(Sub() LeakAssert.CollectedAfter(scenario, atOnce)))
    End Function
End Module
