namespace LeakCheck.Spies.Tests;

public enum SpyKind
{
    FakeInterface,
    FakeClass,
    OnInterface,
    OnClass,
}

/// <summary>A fixture whose tests run against each kind of spy.</summary>
[TestFixture(SpyKind.FakeInterface)]
[TestFixture(SpyKind.FakeClass)]
[TestFixture(SpyKind.OnInterface)]
[TestFixture(SpyKind.OnClass)]
public abstract class EverySpy(SpyKind kind)
{
    protected static LeakOptions NoWait { get; } = new() { Timeout = TimeSpan.Zero };

    /// <summary>The type that the test asked for, which is how failures name the spy.</summary>
    protected string Spied => kind is SpyKind.FakeInterface or SpyKind.OnInterface ? "ISettings" : "Settings";

    protected ISettings NewSpy() => kind switch
    {
        SpyKind.FakeInterface => Spy.Fake<ISettings>(),
        SpyKind.FakeClass => Spy.Fake<Settings>(),
        SpyKind.OnInterface => Spy.On<ISettings>(new Settings("work")),
        _ => Spy.On(new Settings("work")),
    };
}
