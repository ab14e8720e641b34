using System.Diagnostics;
using System.Runtime.CompilerServices;
using LeakCheck.Checking;
using LeakCheck.Spies;

namespace LeakCheck;

/// <summary>
/// Proxies that record event subscriptions. A spy keeps no arguments, and holds a handler exactly as long as a real
/// publisher would. Spies and all of these methods are thread-safe.
/// </summary>
[StackTraceHidden]
public static class Spy
{
    /// <summary>
    /// Returns a spy that forwards to <paramref name="target"/>, which alone holds the handlers. A spy on an interface
    /// has the target's other public interfaces too. On a class, only virtual members can be forwarded: call the others
    /// on the target.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// <typeparamref name="T"/> is sealed or inaccessible, or has an event that is not virtual.
    /// </exception>
    public static T On<T>(T target)
        where T : class
    {
        if (target is null)
        {
            throw new ArgumentNullException(
                nameof(target), "There is no object to forward to. For a spy without one, use Spy.Fake.");
        }

        return (T)ProxyFactory.Forwarding(typeof(T), target);
    }

    /// <summary>
    /// Returns a stand-in with working events. Its other members do nothing and return a default value, an empty string
    /// or sequence, or a completed task. The members of a class that are not virtual run as written.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// <typeparamref name="T"/> is sealed or inaccessible, or has an event that is not virtual.
    /// </exception>
    public static T Fake<T>()
        where T : class =>
        (T)ProxyFactory.Fake(typeof(T));

    /// <summary>
    /// Calls the handlers of an event on this thread, and lets their exceptions through. For an event in the
    /// <c>(sender, e)</c> pattern, the sender may be left out, and so may a plain <see cref="EventArgs"/>.
    /// </summary>
    /// <param name="spy">An object from <see cref="On"/> or <see cref="Fake"/>.</param>
    /// <param name="eventName">The event's name, or <c>Type.Event</c> if the spy has two of that name.</param>
    /// <param name="arguments">The handlers' arguments.</param>
    /// <exception cref="ArgumentException">There is no such event, or the arguments do not fit it.</exception>
    public static void Raise(object spy, string eventName, params object?[] arguments)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(eventName);
        var state = SpyInterceptor.Of(spy);
        var spied = state.Find(eventName);

        // A lone null argument arrives as a null array.
        var complete = EventArguments.Complete(spied, state.Target ?? spy, arguments ?? [null]);
        EventArguments.Invoke(spied.Handlers(), complete);
    }

    /// <summary>
    /// Asserts that every handler added through <paramref name="spy"/> is gone. A failure says where each one was
    /// added, and where a <c>-=</c> missed it. A <c>-=</c> that removed nothing is harmless alone, and fails nothing.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The object is not a spy, or has no events, so that the check would prove nothing.
    /// </exception>
    public static void AssertNoSubscriptions(
        object spy, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0)
    {
        var state = SpyInterceptor.Of(spy);
        if (state.Events.Count == 0)
        {
            throw new ArgumentException(
                $"{state.TypeName} has no events, so the check would prove nothing. For a callback passed to a method, "
                + "use a CallbackProbe.", nameof(spy));
        }

        var run = new CheckRun(new CheckSite(nameof(AssertNoSubscriptions), file, line));
        var remaining = state.Events.SelectMany(spied => spied.Remaining()).ToList();
        if (remaining.Count > 0)
            throw run.Fail(SubscriptionText.Describe(state.TypeName, remaining));
        run.Pass();
    }
}
