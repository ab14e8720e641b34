using System.Diagnostics;
using System.Reflection;
using Castle.DynamicProxy;
using LeakCheck.Reflection;

namespace LeakCheck.Spies;

/// <summary>
/// The state of one spy: it routes event accessors to their records, and forwards or fakes every other call.
/// </summary>
[StackTraceHidden]
internal sealed class SpyInterceptor(Type type, IEnumerable<EventInfo> events, object? target) : IInterceptor
{
    public string TypeName { get; } = TypeNames.Of(type);

    /// <summary>The real object, or null for a fake.</summary>
    public object? Target { get; } = target;

    public IReadOnlyList<SpiedEvent> Events { get; } =
    [
        .. events.Select(info => new SpiedEvent(info, BackingField.Of(info, target?.GetType() ?? type), target)),
    ];

    public static SpyInterceptor Of(object spy)
    {
        ArgumentNullException.ThrowIfNull(spy);
        var interceptors = (spy as IProxyTargetAccessor)?.GetInterceptors() ?? [];
        return interceptors.OfType<SpyInterceptor>().FirstOrDefault() ?? throw new ArgumentException(
            $"This {TypeNames.Of(spy.GetType())} is not a spy. Pass the object that Spy.On or Spy.Fake returned.",
            nameof(spy));
    }

    public SpiedEvent Find(string eventName)
    {
        var matches = Events.Where(spied => spied.Info.Name == eventName || spied.Name == eventName).ToList();
        return matches is [var only]
            ? only
            : throw new ArgumentException(WhyNotFound(eventName, matches), nameof(eventName));
    }

    public void Intercept(IInvocation invocation)
    {
        if (EventAccessedBy(invocation.Method) is { } accessed)
            accessed.Access(invocation);
        else if (Target is not null)
            invocation.Proceed();
        else
            invocation.ReturnValue = FakeResults.For(invocation.Method.ReturnType);
    }

    private static string List(IEnumerable<string> names) => string.Join(", ", names);

    private SpiedEvent? EventAccessedBy(MethodInfo method) =>
        method.IsSpecialName ? Events.FirstOrDefault(spied => spied.HasAccessor(method)) : null;

    private string WhyNotFound(string eventName, List<SpiedEvent> matches)
    {
        if (matches.Count > 1)
        {
            var names = List(matches.Select(spied => spied.Name));
            return $"{TypeName} has {matches.Count} events called {eventName}. Name one of them: {names}.";
        }

        return Events.Count == 0
            ? $"{TypeName} has no events."
            : $"{TypeName} has no event called {eventName}. It has: {List(Events.Select(spied => spied.Info.Name))}.";
    }
}
