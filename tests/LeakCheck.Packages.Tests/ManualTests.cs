using System.Text.RegularExpressions;
using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

internal sealed class ManualTests
{
    /// <summary>An example may leave out other members of its class, so it is compared paragraph by paragraph.</summary>
    [TestCase("WPF and Windows Forms", "tests/LeakCheck.Desktop.Cases/WpfAttributeTests.cs")]
    [TestCase("Avalonia", "tests/LeakCheck.Packages.Tests/Consumer/Avalonia/AvaloniaTests.cs")]
    [TestCase("Blazor", "tests/LeakCheck.Packages.Tests/Consumer/Blazor/BlazorTests.cs")]
    public void The_examples_of_UI_tests_are_tests_that_run(string heading, string source)
    {
        var section = Read("docs/ui-tests.md").Split("\n## ").Single(text => text.StartsWith($"{heading}\n", StringComparison.Ordinal));
        var examples = Regex.Matches(section, "```csharp\n(.+?)```", RegexOptions.Singleline);
        var paragraphs = examples.SelectMany(example => Regex.Split(example.Groups[1].Value, "\n\n|\n}\n$")).ToList();

        Assert.That(paragraphs, Is.Not.Empty);
        foreach (var paragraph in paragraphs)
            Assert.That(Bare(Read(source)), Does.Contain(Bare(paragraph)));
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Checkout.Root, path)).ReplaceLineEndings("\n");

    private static string Bare(string code) => Regex.Replace(code, @"//.*|\s", "");
}
