using Microsoft.Extensions.DependencyInjection;

namespace LeakCheck.Tests.Sweeping;

/// <summary>Which subscribers a sweep takes for parts of a singleton. Each has a class of its own for that.</summary>
internal sealed class MadeOnceTests : SweptSuite
{
    private static readonly Dictionary<string, Action> Repeated = new()
    {
        [nameof(FromFactory)] = () => Shell.Make(),
        [nameof(FromMethodGroup)] = () => Shell.MakeByName(),
        [nameof(FromAsyncCommand)] = () => Shell.Routes["open"]().GetAwaiter().GetResult(),
        [nameof(FromRegistration)] = () => Shell.Services.GetRequiredService<FromRegistration>(),
        [nameof(FromContainer)] = () => Shell.Services.GetRequiredService<FromContainer>(),
    };

    private static IEnumerable<string> Classes => Repeated.Keys;

    [TestCaseSource(nameof(Classes))]
    public void What_a_static_can_make_again_and_again_fails(string name) =>
        Assert.That(Test(Repeated[name]).Select(leak => leak.TypeName), Is.EqualTo([$"{nameof(MadeOnceTests)}.{name}"]));

    [Test]
    public void What_a_static_makes_once_passes_also_from_a_lambda()
    {
        Assert.That(Test(() => _ = Shell.Started.Value), Is.Empty);
        Assert.That(Test(() => Shell.Services.GetRequiredService<Sack>()), Is.Empty);
    }

    [Test]
    public void Classes_of_one_name_are_told_apart()
    {
        Assert.That(Test(() => _ = Once.Started), Is.Empty);
        Assert.That(Test(() => _ = new Often.Namesake()), Has.Count.EqualTo(1));
    }

    private static class Once
    {
        static Once() => Started = new Namesake().Heard == 0;

        public static bool Started { get; }

        private sealed class Namesake : Subscriber;
    }

    private static class Often
    {
        public sealed class Namesake : Subscriber;
    }

    private static class Shell
    {
        public static readonly Func<object> Make = () => new FromFactory();

        public static readonly Func<object> MakeByName = Create;

        public static readonly Dictionary<string, Func<Task>> Routes = new()
        {
            ["open"] = async () =>
            {
                await Task.CompletedTask;
                _ = new FromAsyncCommand();
            },
        };

        public static readonly FromContainer Home = new();

        public static readonly ServiceProvider Services = new ServiceCollection()
            .AddTransient(_ => new FromRegistration())
            .AddTransient<FromContainer>()
            .AddSingleton(_ => new Sack { Weight = new FromSingleton().Heard })
            .BuildServiceProvider();

        public static readonly Lazy<int> Started = new(() => new FromLazy().Heard + Home.Heard);

        private static FromMethodGroup Create() => new();
    }

    private class Subscriber
    {
        protected Subscriber() => Town.Bell += () => Heard++;

        public int Heard { get; private set; }
    }

    private sealed class FromFactory : Subscriber;

    private sealed class FromMethodGroup : Subscriber;

    private sealed class FromAsyncCommand : Subscriber;

    private sealed class FromRegistration : Subscriber;

    private sealed class FromContainer : Subscriber;

    private sealed class FromSingleton : Subscriber;

    private sealed class FromLazy : Subscriber;
}
