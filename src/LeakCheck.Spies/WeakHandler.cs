using System.Reflection;

namespace LeakCheck.Spies;

/// <summary>
/// A single handler, held weakly. A publisher of weak events keeps the handler's target and method but not the
/// delegate, so an equal delegate can be rebuilt for as long as the target lives.
/// </summary>
internal sealed class WeakHandler
{
    private readonly WeakReference original;
    private readonly WeakReference? target;
    private readonly (Type Type, MethodInfo Method)? recipe;

    public WeakHandler(Delegate handler)
    {
        original = new WeakReference(handler, trackResurrection: true);
        target = handler.Target is null ? null : new WeakReference(handler.Target, trackResurrection: true);
        Name = HandlerName.Of(handler.Method);

        // Reflection objects of an unloadable assembly would keep it loaded.
        if (!handler.Method.IsCollectible && !handler.GetType().IsCollectible)
            recipe = (handler.GetType(), handler.Method);
    }

    /// <summary>The handler's method as its author knows it.</summary>
    public HandlerName Name { get; }

    /// <summary>The very delegate that was added, if it is alive.</summary>
    public Delegate? Original => (Delegate?)original.Target;

    /// <summary>Returns the delegate or an equal one, or null once its target is gone.</summary>
    public Delegate? Get()
    {
        if (Original is { } alive)
            return alive;

        var receiver = target?.Target;
        return recipe is (var type, var method) && (target is null || receiver is not null)
            ? Delegate.CreateDelegate(type, receiver, method, throwOnBindFailure: false)
            : null;
    }
}
