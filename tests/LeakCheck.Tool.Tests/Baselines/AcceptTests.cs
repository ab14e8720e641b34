using LeakCheck.Tool.Baselines;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Tests.Baselines;

internal sealed class AcceptTests : ToolTest
{
    private IReadOnlyList<BaselineEntry> Entries => BaselineReader.Read(BaselineFile).Entries;

    [Test]
    public void Entries_are_sorted_and_accepting_again_changes_no_byte()
    {
        var night = Night(Leaked("B"), Leaked("A"), Leaked("C", TimerLeak));
        Accept(night).Expect(0, "2 added");
        var first = File.ReadAllBytes(BaselineFile);

        Accept(night).Expect(0, "0 added");

        Assert.That(Entries.Select(entry => entry.Signature), Is.EqualTo(new[] { TimerLeak, EditorLeak }));
        Assert.That(File.ReadAllBytes(BaselineFile), Is.EqualTo(first));
    }

    [Test]
    public void What_people_typed_is_kept()
    {
        File.WriteAllText(BaselineFile, """
            // Ask before adding.
            { "team": "editors", "leaks": [
              /* Oldest. */
              { "Signature": "7C1E04AB", "REASON": "Say \"later\" <b>", "ticket": { "id": 7 } }, // Do not remove.
            ] }
            """);

        Accept(Night(Leaked("A"), Leaked("B", TimerLeak)), "--reason", "tonight's").Expect(0, "1 added");

        Assert.That(Entries.Select(entry => entry.Reason), Is.EqualTo(new[] { "tonight's", "Say \"later\" <b>" }));
        Assert.That(Entries[1].Notes.Comments, Is.EqualTo(new[] { "/* Oldest. */", "// Do not remove." }));
        Assert.That(File.ReadAllText(BaselineFile), Does.StartWith("// Ask before adding.").And.Contain("\"team\": \"editors\"").And.Contain("\"ticket\": {\"id\":7}"));
    }

    [Test]
    public void A_fixed_leak_is_removed_and_one_whose_test_did_not_run_stays()
    {
        Accept(Night(Leaked("A"), Leaked("B", TimerLeak)), "--reason", "soon");

        Accept(Night(Passed("A"))).Expect(0, $"removed  {EditorLeak}", "(reason: soon)");

        Assert.That(Entries.Single().Signature, Is.EqualTo(TimerLeak));
    }

    [Test]
    public void Accepting_one_shard_forgets_no_test_of_the_others()
    {
        Accept(Night(Leaked("A"), Leaked("B")));

        Accept(Night(Leaked("A")));

        Assert.That(Entries.Single().Tests.Keys, Is.EqualTo(new[] { "A", "B" }));
    }

    [Test]
    public void A_leak_marked_as_known_stays_out()
    {
        Accept(Night(Leaked("A", Trace(EditorLeak, "soon")))).Expect(0);

        Assert.That(Entries, Is.Empty);
    }

    [Test]
    public void A_night_without_results_leaves_the_baseline_alone()
    {
        Accept(Night(Leaked("A")));

        Accept(Night()).ExpectError("There are no results");

        Assert.That(Entries, Has.Count.EqualTo(1));
    }

    [TestCase("{ \"leaks\": [ { \"reason\": \"typed\" ")]
    [TestCase("{ \"name\": \"some other file\" }")]
    public void A_file_that_cannot_be_read_is_not_overwritten(string text)
    {
        File.WriteAllText(BaselineFile, text);

        Accept(Night(Leaked("A"))).ExpectError(BaselineFile);

        Assert.That(File.ReadAllText(BaselineFile), Is.EqualTo(text));
    }

    [Test]
    public void A_write_that_fails_halfway_leaves_the_old_file_and_no_other()
    {
        File.WriteAllText(BaselineFile, "old");

        Assert.Throws<InputException>(() => AtomicFile.Write(BaselineFile, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }));

        Assert.That(File.ReadAllText(FileIn(At("."))), Is.EqualTo("old"));
    }

    [Test]
    [Platform(Exclude = "Win", Reason = "Links need a privilege.")]
    public void A_linked_baseline_is_written_through_the_link()
    {
        File.WriteAllText(At("shared.json"), "");
        File.CreateSymbolicLink(BaselineFile, At("shared.json"));

        Accept(Night(Leaked("A"))).Expect(0);

        Assert.That(File.ReadAllText(At("shared.json")), Does.Contain(EditorLeak));
    }
}
