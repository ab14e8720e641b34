using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Security;
using LeakCheck.Checking;
using LeakCheck.Counting;

namespace LeakCheck;

public static partial class LeakAssert
{
    /// <summary>
    /// Asserts that no instance of <typeparamref name="T"/>, of its subclasses or of a class that implements it would
    /// stay alive if the test let go of those that it holds itself. Instances that other tests left or use count too.
    /// </summary>
    [DynamicSecurityMethod]
    [SuppressMessage("ApiDesign", "RS0026", Justification = "Only one of the two is generic, so no call can match both.")]
    public static void NoInstances<T>(LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0) =>
        new InstanceCheck(new CheckSite(nameof(NoInstances), file, line), InstanceCheck.About(typeof(T), nameof(T)) with { TestHoldsSubjects = true }, options).Run();

    /// <summary>Like <see cref="NoInstances{T}"/>. An open generic type stands for all its instantiations.</summary>
    [DynamicSecurityMethod]
    [SuppressMessage("ApiDesign", "RS0026", Justification = "Only one of the two is generic, so no call can match both.")]
    public static void NoInstances(Type type, LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0)
    {
        new InstanceCheck(new CheckSite(nameof(NoInstances), file, line), InstanceCheck.About(type, nameof(type)) with { TestHoldsSubjects = true }, options).Run();
        GC.KeepAlive(type);
    }

    /// <summary>
    /// Repeats <paramref name="roundTrip"/> on this thread and asserts that nothing on the heap keeps growing with it.
    /// It runs at least 16 times, and up to <see cref="LeakOptions.MaxRoundTrips"/> times while anything still grows.
    /// </summary>
    public static void NoGrowth(Action roundTrip, LeakOptions? options = null, [CallerFilePath] string? file = null, [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(roundTrip);
        if (roundTrip.Method.IsDefined(typeof(AsyncStateMachineAttribute), inherit: false))
        {
            throw new ArgumentException(
                "The round trip is async, so it would return before it is over. Wait for it inside: () => RoundTripAsync().GetAwaiter().GetResult().", nameof(roundTrip));
        }

        new GrowthCheck(new CheckSite(nameof(NoGrowth), file, line), roundTrip, options ?? LeakOptions.Default).Run();
    }
}
