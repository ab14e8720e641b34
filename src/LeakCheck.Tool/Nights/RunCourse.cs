namespace LeakCheck.Tool.Nights;

/// <summary>Follows one process's results, to tell whether its run ended and what it was doing if not.</summary>
internal sealed class RunCourse(RunHeader run, string path)
{
    private const int MostTests = 20;
    private const int LongestName = 300;

    /// <summary>Cases of one test may share a name, so each has a count.</summary>
    private readonly Dictionary<string, int> running = [];
    private string? last;
    private bool sawEnd;

    /// <summary>A file of version 1 cannot say, and is trusted.</summary>
    public bool HasEnded => sawEnd || run.Version < ResultsFormat.FirstWithEvents;

    public void Follow(ResultsLine line)
    {
        switch (line)
        {
            case RunEvent { Moment: RunMoment.TestStarted, Test: { } test }:
                sawEnd = false;
                running[test] = running.GetValueOrDefault(test) + 1;
                break;
            case RunEvent { Moment: RunMoment.TestFinished, Test: { } test }:
                last = test;
                running.Remove(test, out var count);
                if (count > 1)
                    running[test] = count - 1;
                break;
            case RunEvent { Moment: RunMoment.RunEnded }:
                // A framework abandons a test that times out, and reports that itself.
                sawEnd = true;
                running.Clear();
                break;
            case CheckRecord check:
                last = check.Test ?? last;
                break;
        }
    }

    /// <summary>Words a run that did not end.</summary>
    public string Describe()
    {
        var name = run.Name is { } known ? $"The test run of {Clip(known)}" : "A test run";
        var platform = run.Platform is { } where ? $" on {Clip(where)}" : "";
        return $"{name}{platform} did not end: its process crashed, was killed or is still running. {Whereabouts()} "
            + $"Its results are in {path}.";
    }

    private static string Clip(string name) => Wording.Clip(name, LongestName);

    private string Whereabouts()
    {
        if (running.Count == 0)
            return last is null ? "It had recorded no test." : $"The last test that it recorded was {Clip(last)}.";

        var names = running.Keys.Order(StringComparer.Ordinal).Take(MostTests).Select(Clip);
        var more = running.Count > MostTests ? $" and {running.Count - MostTests:N0} more" : "";
        return $"It was running {string.Join(", ", names)}{more}.";
    }
}
