namespace LeakCheck.Structure.Tests.Names;

public class TypeNameTests
{
    [Test]
    public void One_name_means_one_type() => Findings.AssertNone(TypeNameRule.Collisions(Sources.Product));

    [TestCase("namespace A; internal class Step;", "namespace B; internal enum Step { }")]
    [TestCase("namespace A; public class Step;", "namespace B; internal delegate void Step();")]
    [TestCase("namespace A; internal class Step;", "namespace A; internal class Path { public record Step; }")]
    [TestCase("namespace A; internal partial class Step;", "namespace B; internal partial class Step;")]
    public void A_name_of_two_types_is_flagged(string first, string second) =>
        Assert.That(Collisions(first, second), Is.EqualTo(["Step: src/One/First.cs:1, src/One/Second.cs:1"]));

    [Test]
    public void So_is_one_full_name_in_two_projects() =>
        Assert.That(Collisions("internal class Step;", "internal class Step;", "Two"), Has.Count.EqualTo(1));

    [TestCase("namespace A; public static partial class Step;", "namespace A; static partial class Step;")]
    [TestCase("namespace A; internal class Step;", "namespace B; internal class Path { private record Step; }")]
    [TestCase("namespace A; public class Step;", "namespace B; public class Step;")]
    public void Parts_private_types_and_released_names_are_not(string first, string second) =>
        Assert.That(Collisions(first, second), Is.Empty);

    private static List<string> Collisions(string first, string second, string secondProject = "One") =>
    [
        .. TypeNameRule.Collisions(
            [Sources.Parse(first, "src/One/First.cs"), Sources.Parse(second, $"src/{secondProject}/Second.cs")]),
    ];
}
