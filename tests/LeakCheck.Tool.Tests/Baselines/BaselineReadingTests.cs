using System.Text;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Tests.Baselines;

internal sealed class BaselineReadingTests : ToolTest
{
    private static readonly string Plain = File.ReadAllText(Sample("version-1.baseline.json"));

    [Test]
    public void Any_Unicode_encoding_reads_the_same([Values("utf-8", "utf-16", "utf-16BE", "utf-32")] string encoding, [Values] bool hasMark) =>
        ReadsTheSame(Encoding.GetEncoding(encoding).GetBytes((hasMark ? "\uFEFF" : "") + Plain));

    [TestCase("\n", "\r\n")]
    [TestCase("\n", " // a note\r")]
    [TestCase(": ", ": /* a note */ ")]
    [TestCase("}\n  ]", ",},\n  ],")]
    [TestCase("\"signature\"", "\"Signature\"")]
    [TestCase("\"leaks\"", "\"LEAKS\"")]
    [TestCase("\"firstSeen\"", "\"firstseen\"")]
    [TestCase(EditorLeak, " 7C1E04AB ")]
    public void Any_way_of_typing_it_reads_the_same(string text, string replacement) =>
        ReadsTheSame(Encoding.UTF8.GetBytes(Plain.Replace(text, replacement, StringComparison.Ordinal)));

    [TestCase("\"version\": 1", "\"version\": 2", "line 2: the baseline has format version 2")]
    [TestCase("\"reason\":", "\"reason\"", "line 7: the JSON is damaged")]
    [TestCase("\"signature\"", "\"signatur\"", "line 4: this entry has no \"signature\"")]
    [TestCase(EditorLeak, "7c1e", "line 4: \"7c1e\" is not a signature")]
    [TestCase("\"reason\":", "\"Reason\": \"other\", \"reason\":", "\"reason\" is given twice")]
    [TestCase("}\n  ]", "},\n{ \"signature\": \"7c1e04ab\" } ]", "line 14: the signature 7c1e04ab is listed twice")]
    [TestCase("      \"reason\"", "<<<<<<< HEAD\n\"reason\"", "unresolved merge conflict")]
    [TestCase("\"A\"", "[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]", "limit of 16 levels")]
    [TestCase("\"reason\"", "\"\\ud800\"", "not valid Unicode")]
    public void A_mistake_is_an_error_that_names_the_file_and_the_cause(string text, string replacement, string cause)
    {
        File.WriteAllText(BaselineFile, Plain.Replace(text, replacement, StringComparison.Ordinal));

        Compare(Night(Leaked("A"))).ExpectError(BaselineFile, cause);
    }

    [Test]
    public void A_legacy_code_page_is_not_guessed()
    {
        File.WriteAllText(BaselineFile, Plain, Encoding.Latin1);

        Compare(Night(Leaked("A"))).ExpectError("line 7", "Save the file as UTF-8");
    }

    [Test]
    public void A_missing_baseline_is_an_error_that_says_how_to_make_one() => Compare(Night(Passed("A"))).ExpectError("does not exist", "leakcheck accept");

    [Test]
    public void A_baseline_over_the_limit_is_refused_unread()
    {
        using (var stream = File.Create(BaselineFile))
            stream.SetLength(Limits.DocumentBytes + 1);

        Compare(Night(Passed("A"))).ExpectError("over the limit of 64.0 MB");
    }

    private void ReadsTheSame(byte[] saved)
    {
        var night = Night(Passed("C"), Leaked("A"));
        File.WriteAllText(BaselineFile, Plain);
        Compare(night);
        var expected = Page;
        File.WriteAllBytes(BaselineFile, saved);

        Compare(night).Expect(0, "1 known");

        Assert.That(Page, Is.EqualTo(expected).And.Contain("éditor"));
    }
}
