using System.Reflection;
using LeakCheck.Callbacks;

namespace LeakCheck.Spies;

/// <summary>What a failure calls a handler. Unlike the method itself, it keeps no assembly loaded.</summary>
internal sealed record HandlerName(string Text, bool IsLambda)
{
    public static HandlerName Of(MethodInfo method)
    {
        var (text, isLambda) = CallSites.Describe(method);
        return new HandlerName(text, isLambda);
    }

    public override string ToString() => Text;
}
