namespace LeakCheck.Analysis.Graph;

/// <summary>
/// The process was paused at a moment when its heap or roots cannot be trusted. Another moment may do.
/// </summary>
internal sealed class UnsteadyHeapException(string message) : Exception(message);
