using System.Collections.ObjectModel;
using System.Globalization;
using System.Reflection;
using LeakCheck.Model;

namespace LeakCheck;

/// <summary>
/// A LeakCheck assertion failed. It holds no subject, so catching and keeping it changes no later verdict.
/// </summary>
public class LeakException : Exception
{
    // NUnit prints an exception's properties under its message, and keeps a list of them for each type.
    static LeakException()
    {
        var nunit = AppDomain.CurrentDomain.GetAssemblies().Where(loaded => loaded.GetName().Name == "nunit.framework");
        var lists = nunit.Select(assembly => assembly.GetType("NUnit.Framework.Internal.ExceptionHelper")
            ?.GetField("ExceptionPropertiesCache", BindingFlags.NonPublic | BindingFlags.Static)?.GetValue(null));
        foreach (var printed in lists.OfType<IDictionary<Type, List<PropertyInfo>>>())
            printed[typeof(LeakException)] = [];
    }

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
        : base(PlainText.ForConsole(LeakText.Describe(leaks, postscript))) =>
        Leaks = new LeakList([.. leaks]);

    internal LeakException(string message, List<Leak> leaks)
        : base(message) => Leaks = new LeakList([.. leaks]);

    /// <summary>
    /// The leaks that failed the assertion. Empty when it failed for another reason, such as a second call.
    /// </summary>
    public IReadOnlyList<Leak> Leaks { get; private init; } = new LeakList([]);

    /// <summary>For a check that follows the test, whose stack has none of the user's code.</summary>
    internal LeakException WithoutStack() => new(Message) { Leaks = Leaks };

    /// <summary>Where the property is printed all the same, a type's name would be noise.</summary>
    private sealed class LeakList(IList<Leak> leaks) : ReadOnlyCollection<Leak>(leaks)
    {
        public override string ToString() => Count.ToString(CultureInfo.InvariantCulture);
    }
}
