using LeakCheck.Model;

namespace LeakCheck;

/// <summary>A LeakCheck assertion failed. It holds no subject, so catching and keeping it changes no later verdict.</summary>
public class LeakException : Exception
{
    /// <summary>Creates a failure with a default message and no leaks.</summary>
    public LeakException()
    {
    }

    /// <summary>Creates a failure with no leaks.</summary>
    public LeakException(string message)
        : base(message)
    {
    }

    /// <summary>Creates a failure with a cause and no leaks.</summary>
    public LeakException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }

    internal LeakException(IReadOnlyList<Leak> leaks)
        : base(LeakText.Describe(leaks)) => Leaks = leaks;

    /// <summary>The leaks that failed the assertion. Empty when it failed for another reason, such as a second call.</summary>
    public IReadOnlyList<Leak> Leaks { get; } = [];
}
