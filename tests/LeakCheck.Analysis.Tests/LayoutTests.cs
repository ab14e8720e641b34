using LeakCheck.Model;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests;

/// <summary>A failure fits one screen, and loses nothing that the reader needs for the fix.</summary>
internal sealed class LayoutTests
{
    private static readonly string Long = Words(20);

    private static IEnumerable<string[]> Breaks =>
    [
        [$"{Long}.", "Then, at last: do the rest of it."],
        [$"{Long}:", "then, at last, do the rest of it."],
        [$"{Long},", "and then do the rest of it."],
        [Words(24), "word word."],
        [Long, "`hub.Find(a, b). Where(c)` ends it."],
        [Long, "Map<int, List<Pair<int, Page>>> ends it."],
        [$"{Long} List`1 and", "Dictionary`2 end it."],
        [$"{Long} made at", "MainWindow.xaml.cs:12 and so on."],
        ["before", new string('N', 130), "after"],
    ];

    [TestCaseSource(nameof(Breaks))]
    public void A_line_breaks_at_the_best_pause_and_never_in_a_name(params string[] lines) =>
        Assert.That(LineBreaks.Wrap(string.Join(' ', lines)).Split('\n'), Is.EqualTo(lines));

    [TestCase(120, 1)]
    [TestCase(121, 2)]
    public void A_line_is_broken_only_past_column_120(int length, int lines) =>
        Assert.That(LineBreaks.Wrap("a ".PadRight(length, 'b')).Split('\n'), Has.Length.EqualTo(lines));

    [Test]
    public void Each_further_line_of_a_fix_is_indented_under_it()
    {
        var text = LeakOf(Trace(Chain(3), $"{Long}. This sentence has no room.\nOr do this.")).ToString();

        Assert.That(text, Does.Contain($"\nFix: {Long}.\n     This sentence has no room.\n     Or do this.\nLeak "));
    }

    [Test]
    public void A_long_label_or_note_moves_only_its_own_row()
    {
        var trace = Trace(
        [
            new TraceStep("static App.State") { TypeName = "Hub" },
            new TraceStep($"field {new string('f', 90)}") { TypeName = "Bus", File = "Hub.cs", Line = 9, IsCut = true },
            new TraceStep("item") { TypeName = new string('T', 100) },
            new TraceStep("field owner") { TypeName = "Page" },
        ]);

        Assert.That(trace.ToString(), Is.EqualTo($"""
              static App.State       Hub
              └─ field {new string('f', 90)}   Bus
                    ← cut here, at Hub.cs:9
                 └─ item   {new string('T', 100)}
                    └─ field owner   Page
            """));
    }

    [TestCase(10)]
    [TestCase(11)]
    [TestCase(40)]
    public void A_deep_tree_stays_a_tree_and_the_trace_itself_draws_every_step(int depth)
    {
        var branches = Trace(Chain(depth)).ToString().Split('\n').Skip(1).Select(line => line.IndexOf('└')).ToList();

        Assert.That(branches, Has.Count.EqualTo(depth - 1).And.Unique.And.Ordered);
    }

    [Test]
    public void A_long_trace_keeps_its_ends_its_cut_and_its_lines() =>
        PinnedText.AssertEqual(LeakOf(Trace(Chain(40, cut: 12))).ToString(), """
            `page` (Page) is still alive: it is held.

              field f0                         T0
              └─ field f1                      T1
               └─ … more steps                 T8
                └─ field f9                    T9
                 └─ field f10                  T10
                  └─ field f11                 T11
                   └─ field f12                T12 ← cut here
                    └─ field f13               T13
                     └─ field f14              T14
                      └─ field f15             T15
                       └─ … more steps         T23
                        └─ field f24           T24
                         └─ field f25          T25
                          └─ field f26         T26 Page.cs:#
                           └─ field f27        T27
                            └─ field f28       T28
                             └─ … more steps   T36
                              └─ field f37     T37
                               └─ field f38    T38
                                └─ field f39   T39

            Fix: let go of it.
            Leak 0123abcd
            """);

    [Test]
    public void Later_holders_are_drawn_more_briefly()
    {
        var leak = LeakOf([.. Enumerable.Repeat(Trace(Chain(4)), 5)]);

        PinnedText.AssertEqual(leak.ToString(), """
            `page` (Page) is still alive: 5 independent holders must let go.

            Holder 1 of 5: it is held.
              field f0            T0
              └─ field f1         T1 ← cut here
                 └─ field f2      T2 Page.cs:#
                    └─ field f3   T3
            Fix: let go of it.
            Leak 0123abcd

            Holder 2 of 5: it is held.
              Cut at field f1, which leads to field f2 (Page.cs:#). Leak 0123abcd
            Fix: let go of it.

            Holder 3 of 5: it is held.
              Cut at field f1, which leads to field f2 (Page.cs:#). Leak 0123abcd
            Fix: let go of it.

            Holder 4 of 5: it is held.
              Cut at field f1, which leads to field f2 (Page.cs:#). Leak 0123abcd
            Fix: let go of it.

            Holder 5 of 5: it is held.
              Cut at field f1, which leads to field f2 (Page.cs:#). Leak 0123abcd
            Fix: let go of it.
            """);
        Assert.That(LeakText.Describe(leak, height: int.MaxValue), Does.Not.Contain("Cut at"));
    }

    [Test]
    public void A_failure_fits_the_screen_with_every_fix_and_signature(
        [Values(1, 2, 3)] int holders, [Values(0, 4, 12, 60)] int depth)
    {
        var leak = LeakOf([.. Enumerable.Repeat(Trace(Chain(depth)), holders)]);

        var lines = LeakText.Describe([leak], postscript: Words(30)).Split('\n');

        Assert.That(lines, Has.Length.AtMost(25).And.All.Length.AtMost(120));
        Assert.That(lines, Has.Exactly(holders).StartsWith("Fix: ").And.Exactly(holders).EndsWith("Leak 0123abcd"));
    }

    private static string Words(int count) => string.Join(' ', Enumerable.Repeat("word", count));

    private static Leak LeakOf(params LeakTrace[] traces) => new("Page", traces) { Name = "page" };

    private static LeakTrace Trace(TraceStep[] steps, string advice = "let go of it.") =>
        new("0123abcd", LeakKind.StaticField, "it is held") { Steps = steps, Advice = advice };

    /// <summary>A chain whose step two thirds of the way down has a line.</summary>
    private static TraceStep[] Chain(int depth, int cut = 1) =>
    [
        .. Enumerable.Range(0, depth).Select(index => new TraceStep($"field f{index}")
        {
            TypeName = $"T{index}",
            IsCut = index == cut,
            File = index == depth * 2 / 3 ? "/src/Page.cs" : null,
            Line = 7,
        }),
    ];
}
