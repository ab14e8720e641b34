namespace LeakCheck.Ui;

/// <summary>
/// Stands in for the statics that held an Avalonia application until its test harness replaced it. Only a handle
/// refers to it. The inspector knows this type by name, and starts a trace there.
/// </summary>
internal sealed record KeptApplication(object? Application, object? Dispatcher, object? Services);
