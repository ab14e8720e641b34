using System.Collections.ObjectModel;
using System.Globalization;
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

    internal LeakException(IReadOnlyList<Leak> leaks, string? postscript = null)
        : base(postscript is null ? LeakText.Describe(leaks) : $"{LeakText.Describe(leaks)}\n\n{postscript}") => Leaks = new LeakList([.. leaks]);

    /// <summary>The leaks that failed the assertion. Empty when it failed for another reason, such as a second call.</summary>
    public IReadOnlyList<Leak> Leaks { get; } = new LeakList([]);

    /// <summary>NUnit prints an exception's properties under its message, where a type's name would be noise.</summary>
    private sealed class LeakList(IList<Leak> leaks) : ReadOnlyCollection<Leak>(leaks)
    {
        public override string ToString() => Count.ToString(CultureInfo.InvariantCulture);
    }
}
