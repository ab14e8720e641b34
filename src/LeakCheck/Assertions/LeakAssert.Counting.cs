using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Security;
using LeakCheck.Checking;
using LeakCheck.Counting;

namespace LeakCheck;

public static partial class LeakAssert
{
    private const string InstanceOverloads = "Only one of the two is generic, so no call can match both.";
    private const string GrowthOverloads = "Only a lambda with a result matches both, and it prefers the generic one.";

    private const string AsyncRoundTrip =
        "The round trip is async, so it would return before it is over. Use await LeakAssert.NoGrowthAsync(...).";

    /// <summary>
    /// Asserts that no instance of <typeparamref name="T"/>, of its subclasses or of a class that implements it would
    /// stay alive if the test let go of those that it holds itself. Instances that other tests left or use count too.
    /// </summary>
    [DynamicSecurityMethod]
    [SuppressMessage("ApiDesign", "RS0026", Justification = InstanceOverloads)]
    public static void NoInstances<T>(
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var query = InstanceCheck.About(typeof(T), nameof(T)) with { TestHoldsSubjects = true };
        new InstanceCheck(new CheckSite(nameof(NoInstances), file, line), query, options).Run();
    }

    /// <summary>Like <see cref="NoInstances{T}"/>. An open generic type stands for all its instantiations.</summary>
    [DynamicSecurityMethod]
    [SuppressMessage("ApiDesign", "RS0026", Justification = InstanceOverloads)]
    public static void NoInstances(
        Type type,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var query = InstanceCheck.About(type, nameof(type)) with { TestHoldsSubjects = true };
        new InstanceCheck(new CheckSite(nameof(NoInstances), file, line), query, options).Run();
        GC.KeepAlive(type);
    }

    /// <summary>
    /// Like <see cref="NoInstances{T}"/>, but waits for work in flight without blocking the calling context.
    /// </summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = InstanceOverloads)]
    public static Task NoInstancesAsync<T>(
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var query = InstanceCheck.About(typeof(T), nameof(T)) with { TestHoldsSubjects = true };
        var site = new CheckSite(nameof(NoInstancesAsync), file, line);
        return new InstanceCheck(site, query, options).RunAsync(typeof(T));
    }

    /// <summary>
    /// Like <see cref="NoInstancesAsync{T}"/>. An open generic type stands for all its instantiations.
    /// </summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = InstanceOverloads)]
    public static Task NoInstancesAsync(
        Type type,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var query = InstanceCheck.About(type, nameof(type)) with { TestHoldsSubjects = true };
        return new InstanceCheck(new CheckSite(nameof(NoInstancesAsync), file, line), query, options).RunAsync(type);
    }

    /// <summary>
    /// Repeats <paramref name="roundTrip"/> on this thread and asserts that nothing on the heap keeps growing with it.
    /// It runs at least 32 times, and at most <see cref="LeakOptions.MaxRoundTrips"/> times.
    /// </summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = GrowthOverloads)]
    [SuppressMessage("ApiDesign", "RS0027", Justification = GrowthOverloads)]
    public static void NoGrowth(
        Action roundTrip,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(roundTrip);
        if (roundTrip.GetInvocationList().Any(TripResults.IsAsync))
            throw new ArgumentException(AsyncRoundTrip, nameof(roundTrip));

        new GrowthCheck(new CheckSite(nameof(NoGrowth), file, line), roundTrip, options).Run(roundTrip);
    }

    /// <summary>
    /// The same for a round trip with a result. If that is a task or can be awaited, this thread is blocked until it
    /// has ended, unless the lambda discards it with <c>_ =</c>. Any other result is ignored.
    /// </summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = GrowthOverloads)]
    public static void NoGrowth<T>(
        Func<T> roundTrip,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0,
        [CallerArgumentExpression(nameof(roundTrip))] string? expression = null)
    {
        ArgumentNullException.ThrowIfNull(roundTrip);
        if (TripResults.IsAsyncLambda(roundTrip) || TripResults.NeedsStarting(typeof(T)))
            throw new ArgumentException(AsyncRoundTrip, nameof(roundTrip));

        var check = new GrowthCheck(new CheckSite(nameof(NoGrowth), file, line), roundTrip, options);
        if (TripResults.IsDiscarded(expression))
            check.Run(() => roundTrip());
        else
            check.Run(() => check.Finish(TripResults.TaskOf(roundTrip())));
    }

    /// <summary>Like <c>NoGrowth</c>, but awaits each round trip and does not block the calling context.</summary>
    public static Task NoGrowthAsync(
        Func<Task> roundTrip,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(roundTrip);
        var check = new GrowthCheck(new CheckSite(nameof(NoGrowthAsync), file, line), roundTrip, options);
        return check.RunAsync(roundTrip);
    }
}
