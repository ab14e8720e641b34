using LeakCheck.Demo;

namespace LeakCheck.Fixtures.Tests;

public class RequestTests
{
    [TestCase("static-event")]
    [TestCase("Static-Event")]
    [TestCase("30")]
    public void A_scenario_is_found_by_name_or_number(string argument) =>
        Assert.That(Request.Parse([argument]).Scenarios.Single().Name, Is.EqualTo("static-event"));

    [TestCase(1)]
    [TestCase(4)]
    [TestCase(7)]
    public void Shards_run_every_scenario_once(int count)
    {
        var shards = Enumerable.Range(1, count).Select(index => Request.Parse(["all", "--shard", $"{index}/{count}"]).Scenarios).ToList();

        Assert.That(shards.SelectMany(shard => shard), Is.EquivalentTo(Scenario.All));
        Assert.That(shards.Max(shard => shard.Count) - shards.Min(shard => shard.Count), Is.AtMost(1));
    }

    [TestCase("timer", "There is no scenario called \"timer\". Similar: repeating-timer, async-local-timer.")]
    [TestCase("0", "There is no scenario called \"0\". \"list\" shows them all.")]
    [TestCase("all --shard", "--shard needs a value")]
    [TestCase("all --shard 0/4", "was given \"0/4\"")]
    [TestCase("all --shard 5/4", "was given \"5/4\"")]
    [TestCase("all --shard 2", "was given \"2\"")]
    [TestCase("all --shard 1/999", "some of 999 shards would run nothing")]
    [TestCase("all --shard 1/2 now", "\"now\" is not expected")]
    [TestCase("list --shard 1/2", "\"--shard\" is not expected")]
    public void Bad_usage_is_named(string arguments, string words) =>
        Assert.That(() => Request.Parse(arguments.Split(' ')), Throws.TypeOf<UsageException>().With.Message.Contains(words));
}
