using System.Text.RegularExpressions;
using LeakCheck.Manual.Tests.Examples;

namespace LeakCheck.Manual.Tests;

internal sealed class PageTests
{
    private static IEnumerable<string> Pages => Directory
        .EnumerateFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
        .Concat(Directory.EnumerateFiles(Repository.Root, "*.md"))
        .Select(path => Path.GetRelativePath(Repository.Root, path));

    [TestCase("docs/verdicts.md", "Pump =")]
    [TestCase("docs/holders.md")]
    [TestCase("docs/mocks.md")]
    [TestCase("docs/parallel-tests.md")]
    [TestCase("docs/passes-but-leaks.md")]
    public void Its_examples_are_tests_that_run(string page, string about = "")
    {
        var examples = Blocks(page, "csharp").Where(block => block.Contains(about, StringComparison.Ordinal)).ToList();

        Assert.That(examples, Is.Not.Empty);
        Assert.That(examples, Is.All.Matches<string>(IsCompiled));
    }

    [Test]
    public void An_example_is_marked_as_failing_only_if_it_must_fail()
    {
        var tests = Repository.Sources.SelectMany(path => Repository.Read(path).Split("[Test").Skip(1)).ToList();
        var marked = tests.Where(test => test.Contains(FailsAttribute.Mark, StringComparison.Ordinal));

        Assert.That(marked, Is.Not.Empty.And.All.StartWith(", Fails]"));
    }

    [Test]
    public void The_README_shows_a_class_its_test_and_the_failure_that_they_give()
    {
        var failure = Assert.Throws<LeakException>(new FirstPage().Closing_the_editor_releases_it);

        Assert.That(Blocks("README.md", "csharp").Take(3), Is.All.Matches<string>(IsCompiled));
        Assert.That(Blocks("README.md", "text").Select(Masked), Does.Contain(Masked(failure.Message)));
    }

    [TestCaseSource(nameof(Pages))]
    public void Its_links_lead_somewhere(string page)
    {
        var links = Regex.Matches(Prose(page), @"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)");
        var broken = links.Where(link => !Exists(page, link.Groups[1].Value, link.Groups[2].Value));

        Assert.That(broken.Select(link => link.Value), Is.Empty);
    }

    private static bool IsCompiled(string example) => Repository.Sources
        .Select(path => Repository.Read(path).Replace(", Fails]", "]", StringComparison.Ordinal))
        .Any(source => Bare(source).Contains(Bare(example), StringComparison.Ordinal));

    private static bool Exists(string page, string path, string anchor)
    {
        var target = path == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, path);
        return Path.Exists(Path.Combine(Repository.Root, target)) && (anchor == "" || Anchors(target).Contains(anchor));
    }

    private static IEnumerable<string> Anchors(string page) => Regex.Matches(Prose(page), "(?m)^#+ (.+)$")
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    private static string Prose(string page) => Regex.Replace(Repository.Read(page), "(?s)```.+?```", "");

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(Repository.Read(page), $"(?s)```{language}\n(.+?)```").Select(block => block.Groups[1].Value);

    private static string Bare(string code) => Regex.Replace(code, @"\s", "");

    /// <summary>A page has neither the namespace, which is part of a signature, nor the lines above a class.</summary>
    private static string Masked(string text) =>
        Regex.Replace(text.ReplaceLineEndings("\n").Trim(), @"(?<=\.cs:)\d+|(?<=Leak )[0-9a-f]{8}", "#");
}
