namespace LeakCheck.Analysis.Graph;

/// <summary>
/// The heap cannot be read. The message is a sentence or two for the user: the cause, then the remedy.
/// </summary>
internal sealed class HeapUnreadableException(string message, Exception? inner = null) : Exception(message, inner);
