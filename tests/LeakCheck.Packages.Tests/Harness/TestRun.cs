using System.Xml.Linq;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>What a test runner reported for one test, or for one case of it.</summary>
internal sealed record TestReport(string Name, string Outcome, string Message, string Output, string Stack);

/// <summary>One run of a consumer's tests, read from its TRX file.</summary>
internal sealed class TestRun
{
    private static readonly XNamespace Trx = "http://microsoft.com/schemas/VisualStudio/TeamTest/2010";

    public TestRun(Dotnet command, string folder)
    {
        Command = command;
        Folder = folder;
        if (!Directory.Exists(folder) || Directory.GetFiles(folder, "*.trx") is not [var file])
            throw new InvalidOperationException($"The run left no TRX file:\n{command.Output}");

        Reports =
        [
            .. from result in XDocument.Load(file).Descendants(Trx + "UnitTestResult")
               let report = new TestReport(
                   result.Attribute("testName")!.Value,
                   result.Attribute("outcome")!.Value,
                   Text(result, "Message"),
                   Text(result, "StdOut") + Text(result, "TextMessages"),
                   Text(result, "StackTrace"))
               orderby report.Name
               select report,
        ];
    }

    public Dotnet Command { get; }

    /// <summary>The run's results directory.</summary>
    public string Folder { get; }

    /// <summary>In order of their names.</summary>
    public IReadOnlyList<TestReport> Reports { get; }

    private static string Text(XElement result, string element) => string.Join('\n', result.Descendants(Trx + element).Select(text => text.Value));
}
