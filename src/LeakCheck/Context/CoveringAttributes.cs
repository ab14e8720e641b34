using System.Reflection;

namespace LeakCheck.Context;

/// <summary>Reads the attributes that cover a test: those of its method, its classes and its assembly.</summary>
internal static class CoveringAttributes
{
    /// <summary>The known leaks that cover a method.</summary>
    /// <exception cref="InvalidOperationException">An attribute is misused.</exception>
    public static List<KnownLeak> KnownLeaksOf(MethodBase method, Type fixture) =>
        [.. Levels(method, fixture, []).SelectMany(KnownLeaksIn)];

    /// <exception cref="InvalidOperationException">An attribute is misused.</exception>
    public static IEnumerable<KnownLeak> KnownLeaksIn(object[] attributes) =>
        attributes.OfType<KnownLeakAttribute>().Select(Validate);

    public static IEnumerable<Type> WithBases(Type type)
    {
        for (var level = type; level is not null && level != typeof(object); level = level.BaseType)
            yield return level;
    }

    /// <summary>The attributes of each declaration that covers the test, nearest first.</summary>
    public static IEnumerable<object[]> Levels(MethodBase method, Type fixture, IEnumerable<Type> groups)
    {
        var own = method.GetCustomAttributes(typeof(ITestAttribute), inherit: false);
        yield return own;
        if (method.IsVirtual)
            yield return method.GetCustomAttributes(typeof(ITestAttribute), inherit: true)[own.Length..];

        foreach (var type in WithEnclosing(fixture).Concat(groups).SelectMany(WithBases).Distinct())
            yield return type.GetCustomAttributes(typeof(ITestAttribute), inherit: false);

        yield return fixture.Assembly.GetCustomAttributes(typeof(ITestAttribute), inherit: false);
    }

    private static IEnumerable<Type> WithEnclosing(Type type)
    {
        for (var level = type; level is not null; level = level.DeclaringType)
            yield return level;
    }

    // The attribute's constructor checks nothing: an exception there would stop a framework from finding any test.
    private static KnownLeak Validate(KnownLeakAttribute known)
    {
        if (string.IsNullOrWhiteSpace(known.Reference) || string.IsNullOrWhiteSpace(known.Reason))
        {
            throw new InvalidOperationException(
                $"[KnownLeak(\"{known.Reference}\", \"{known.Reason}\")] has a blank argument. "
                + "Give the reference as \"Type.Member\", and say why it is tolerated.");
        }

        return new KnownLeak(known.Reference, known.Reason);
    }
}
