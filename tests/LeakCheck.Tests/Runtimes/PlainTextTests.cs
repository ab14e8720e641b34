using System.Text;
using LeakCheck.Model;

namespace LeakCheck.Tests.Runtimes;

public class PlainTextTests
{
    private const string Drawn = "static Café.Menu\n└─ … more references\n   └─ its target ← cut here";
    private const string Plain = "static Café.Menu\n+- ... more references\n   +- its target <- cut here";

    /// <summary>Code page 437 has the lines but no arrow, and 1252 the dots alone.</summary>
    [TestCase(437)]
    [TestCase(850)]
    [TestCase(1252)]
    public void A_Windows_code_page_gets_the_plain_form(int codePage) => Assert.That(
        PlainText.For(Drawn, CodePagesEncodingProvider.Instance.GetEncoding(codePage)!, setting: null),
        Is.EqualTo(Plain));

    [Test]
    public void So_does_an_encoding_that_throws()
    {
        var strict = Encoding.GetEncoding("ascii", new EncoderExceptionFallback(), new DecoderExceptionFallback());
        Assert.That(PlainText.For(Drawn, strict, setting: null), Is.EqualTo(Plain));
    }

    [Test]
    public void Unicode_gets_the_drawing() => Assert.That(PlainText.For(Drawn, Encoding.UTF8, null), Is.EqualTo(Drawn));

    [Test]
    public void The_setting_overrules_the_console()
    {
        Assert.That(PlainText.For(Drawn, Encoding.UTF8, "plain"), Is.EqualTo(Plain));
        Assert.That(PlainText.For(Drawn, Encoding.ASCII, "unicode"), Is.EqualTo(Drawn));
    }

    [Test]
    public void A_bad_setting_is_named_after_the_leak() => Assert.That(
        PlainText.For(Drawn, Encoding.UTF8, "fancy"),
        Does.StartWith(Drawn).And.Contain("LEAKCHECK_TEXT is \"fancy\""));
}
