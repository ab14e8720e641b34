using LeakCheck.Tool.Baselines;

namespace LeakCheck.Tool.Tests.Baselines;

/// <summary>A cause whose signature has changed stays accepted, and keeps its history.</summary>
internal sealed class FormerSignatureTests : ToolTest
{
    private const string Successor = "5ecc0001";
    private const string Sibling = "5ecc0002";

    private IReadOnlyList<BaselineEntry> Entries => BaselineReader.Read(BaselineFile).Entries;

    private IEnumerable<string> Listed => Entries.Select(entry => entry.Signature);

    [TestCase(EditorLeak)]
    [TestCase(TimerLeak)]
    public void Any_former_signature_accepts_the_leak_and_is_not_reported_as_gone(string accepted)
    {
        Accept(Night(Leaked("A", accepted)), "--reason", "goes with the old editor");

        Compare(Night(Leaked("A", Successor, EditorLeak, TimerLeak))).Expect(0, "1 known", "0 fixed.");

        Assert.That(Page, Does.Contain("goes with the old editor"));
    }

    [Test]
    public void A_leak_that_was_formerly_something_else_is_new()
    {
        Accept(Night(Leaked("A", EditorLeak)));

        Compare(Night(Leaked("A", Successor, TimerLeak))).Expect(1, "1 new", "1 fixed");
    }

    [Test]
    public void Another_holder_of_the_same_object_is_still_new()
    {
        Accept(Night(Leaked("A", EditorLeak)));

        Compare(Night(Checks.Leaked("A", Renamed(Successor, EditorLeak), Trace(TimerLeak)))).Expect(1, "1 new");
    }

    [Test]
    public void Merged_entries_lose_nothing_that_people_typed()
    {
        File.WriteAllText(BaselineFile, """
            { "leaks": [
              // The event.
              { "signature": "7c1e04ab", "reason": "soon", "ticket": 7, "firstSeen": "2029-05-05" },
              // The timer.
              { "signature": "11aa22bb", "reason": "vendor's", "ticket": 8, "owner": "Kim", "firstSeen": "2029-02-02" },
            ] }
            """);
        var night = Night(Leaked("A", Successor, EditorLeak, TimerLeak));

        Accept(night, "--reason", "tonight's").Expect(0, $"renamed  {EditorLeak} to {Successor}", "0 added, 0 removed");

        var entry = Entries.Single();
        Assert.That((entry.Signature, entry.Reason), Is.EqualTo((Successor, "vendor's; soon")));
        Assert.That(entry.FirstSeen, Is.EqualTo(new DateOnly(2029, 2, 2)));
        Assert.That(entry.Notes.Keys, Is.EqualTo(new[] { ("ticket", "8"), ("owner", "\"Kim\"") }));
        Assert.That(
            entry.Notes.Comments,
            Is.EqualTo(new[] { "// The timer.", "// The event.", "// 7c1e04ab had \"ticket\": 7" }));
        var written = File.ReadAllBytes(BaselineFile);
        Accept(night);
        Assert.That(File.ReadAllBytes(BaselineFile), Is.EqualTo(written));
    }

    [Test]
    public void An_entry_stays_until_all_its_tests_have_shown_what_became_of_it()
    {
        Accept(Night(Leaked("A", EditorLeak), Leaked("B", EditorLeak)), "--reason", "soon");
        var whole = Night(Leaked("A", Successor, EditorLeak), Leaked("B", Sibling, EditorLeak));

        Accept(Night(Leaked("A", Successor, EditorLeak)));

        Assert.That(Listed, Is.EqualTo(new[] { Successor, EditorLeak }));
        Compare(whole).Expect(0, "2 known", "0 fixed.");
        Accept(whole).Expect(0, "0 added");
        Assert.That(Listed, Is.EqualTo(new[] { Successor, Sibling }));
        Assert.That(Entries.Select(entry => entry.Reason), Is.All.EqualTo("soon"));
    }

    [Test]
    public void A_former_signature_that_another_leak_still_has_keeps_its_entry()
    {
        Accept(Night(Leaked("A", EditorLeak), Leaked("B", EditorLeak)));

        Accept(Night(Leaked("A", Successor, EditorLeak), Leaked("B", EditorLeak))).Expect(0, "0 added, 0 removed");

        Assert.That(Listed, Is.EqualTo(new[] { Successor, EditorLeak }));
    }

    [TestCase(EditorLeak, "0 fixed.", "2030-01-01")]
    [TestCase(TimerLeak, "1 fixed.", "2030-01-02")]
    public void The_history_goes_on_only_across_a_change_of_signature(string former, string gone, string firstSeen)
    {
        Remember(Leaked("A", EditorLeak));

        Remember(Leaked("A", Successor, former)).Expect(1, "1 new", gone);
        Remember(Leaked("A", Successor, former)).Expect(1, "1 new", "0 fixed.");

        Assert.That(Summary, Does.Contain($"first seen {firstSeen}"));
        Remember(Passed("A")).Expect(0, "1 fixed.");
    }

    [Test]
    public void A_successor_is_not_fixed_until_the_tests_of_its_former_signature_have_run()
    {
        Remember(Leaked("A", EditorLeak), Leaked("B", EditorLeak));
        Remember(Leaked("A", Successor, EditorLeak));

        Remember(Passed("A")).Expect(0, "0 fixed, 1 not rechecked");
        Remember(Passed("A"), Passed("B")).Expect(0, "1 fixed.");
    }

    [Test]
    public void The_key_is_left_out_when_empty() =>
        Assert.That(File.ReadAllText(FileIn(Night(Leaked("A", EditorLeak)))), Does.Not.Contain("formerSignatures"));

    [Test]
    public void A_damaged_former_signature_is_an_error() =>
        Report(Night(Leaked("A", Successor, "nonsense"))).ExpectError("\"nonsense\" is not a signature");

    [Test]
    public void Former_signatures_come_through_the_inspectors_pipe()
    {
        using var pipe = new MemoryStream();
        using var writer = new BinaryWriter(pipe);
        using var reader = new BinaryReader(pipe);

        LeakWire.Write(writer, new Leak("Editor", [Renamed(Successor, EditorLeak, TimerLeak)]));
        pipe.Position = 0;

        Assert.That(LeakWire.Read(reader).Traces[0].FormerSignatures, Is.EqualTo(new[] { EditorLeak, TimerLeak }));
    }

    private static LeakTrace Renamed(string signature, params string[] former) =>
        new(signature, LeakKind.Timer, "it was never disposed") { FormerSignatures = former };

    private static CheckRecord Leaked(string test, string signature, params string[] former) =>
        Checks.Leaked(test, Renamed(signature, former));

    private Outcome Remember(params CheckRecord[] records) => Report(Night(records), "--history", At("history"));
}
