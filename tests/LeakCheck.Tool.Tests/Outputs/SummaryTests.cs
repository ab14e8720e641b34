namespace LeakCheck.Tool.Tests.Outputs;

internal sealed class SummaryTests : ToolTest
{
    [Test]
    public void The_summary_has_totals_first_and_a_new_leak_in_full()
    {
        Report(Night(Leaked("A"), Leaked("B", Trace(TimerLeak, "soon")), Passed("C", afterMilliseconds: 250)));

        Assert.That(Summary, Is.EqualTo("""
            ## ❌ LeakCheck: 1 new leak

            | New | Known | Fixed | Not rechecked | Checks not made | Released late |
            |--:|--:|--:|--:|--:|--:|
            | 1 | 1 | 0 | 0 | 0 | 1 |

            3 checks in 3 tests, from 1 test run.

            ### New

            #### Editor is still alive: it is held by Settings.Changed

            ```text
              static App.Settings           Settings
              └─ event Changed              ← cut here
                 └─ lambda in Editor.Open   Editor.cs:31
                    └─ captured `this`      Editor
            ```

            **Fix:** let go of it.

            Leak `7c1e04ab` · keeps 2.0 KB alive · in `A`


            ### Known

            - `11aa22bb` Editor is still alive: it is held by a timer (reason: soon)

            ### Released late

            - `C` after 250 ms

            """));
    }

    [Test]
    public void A_huge_night_fits_in_a_job_summary_and_the_page_has_every_leak()
    {
        Report(Night([.. Enumerable.Range(0, 300).Select(index => Leaked(new string('名', 3000), $"{index:x8}"))])).Expect(1, "and 290 more in the report");

        Assert.That(new FileInfo(At("out/summary.md")).Length, Is.LessThan(1 << 20));
        Assert.That(Summary, Does.Contain("more; see index.html"));
        Assert.That(Page.Split("id=\"leak-"), Has.Length.EqualTo(301));
    }
}
