namespace LeakCheck;

/// <summary>
/// A check could not be made, so there is no verdict. The message gives the cause and the remedy. This is not a
/// <see cref="LeakException"/>, so a test that expects a leak does not mistake it for one.
/// </summary>
public class InspectionException : Exception
{
    /// <summary>Creates the exception with a default message.</summary>
    public InspectionException()
    {
    }

    /// <summary>Creates the exception with its cause and remedy.</summary>
    public InspectionException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception with its cause and remedy, and the failure behind them.</summary>
    public InspectionException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }
}
