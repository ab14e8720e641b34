namespace LeakCheck.Trust.Tests;

[Platform("Linux,Win")]
[Category("Portable")]
internal sealed class ConsoleTests
{
    /// <summary>Windows starts with a code page that has no arrow. On Linux the locale decides.</summary>
    [Test]
    public void A_console_without_the_trees_characters_gets_a_plain_trace()
    {
        using var host = new Host { Variables = { ["LEAKCHECK_TEXT"] = "", ["LC_ALL"] = "en_US.ISO-8859-1" } };

        Assert.That(host.Ask("leak"), Does.Contain("+- ").And.Contain("<- cut here").And.Not.Contain("?"));
    }
}
