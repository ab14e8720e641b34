using System.Runtime.InteropServices;
using System.Text;

namespace LeakCheck.Trust.Tests;

/// <summary>A later .NET may rename what the inspector reads. These run on a copy of this one that has.</summary>
[Platform("Linux")]
internal sealed class UnknownRuntimeTests
{
    private DirectoryInfo installation = null!;

    [SetUp]
    public void CopyRuntime()
    {
        installation = Directory.CreateTempSubdirectory("leakcheck-runtime-");
        string[] folders = [RuntimeEnvironment.GetRuntimeDirectory(), Path.Combine(Host.Installed, "host")];
        var files = folders.SelectMany(folder => Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories));
        foreach (var file in files.Append(Path.Combine(Host.Installed, "dotnet")))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(CopyOf(file))!);
            File.Copy(file, CopyOf(file));
        }
    }

    [TearDown]
    public void DeleteRuntime() => installation.Delete(recursive: true);

    [TestCase("m_continuationObject")]
    [TestCase("ExecuteWithThreadLocal")]
    public void Without_a_name_that_verdicts_rest_on_no_check_that_reads_the_heap_passes(string name)
    {
        Rename(name);
        using var host = new Host { Installation = installation.FullName };

        var refusal = Does.StartWith("InspectionException")
            .And.Contain($".NET {Environment.Version.ToString(2)} has no System.Threading.Tasks.Task.{name}");
        Assert.That(new[] { host.Ask("clean"), host.Ask("leak") }, Is.All.Matches(refusal));
        Assert.That(host.Ask("clean scenario"), Is.EqualTo("passed"));
        Assert.That(host.Ask("leak scenario"), Does.StartWith("LeakException").And.Contain("There is no trace"));
    }

    [Test]
    public void A_name_that_only_words_a_trace_may_be_missing()
    {
        Rename("depHnd");
        using var host = new Host { Installation = installation.FullName };

        host.AssertJudgesRightly();
    }

    private string CopyOf(string file) =>
        Path.Combine(installation.FullName, Path.GetRelativePath(Host.Installed, file));

    /// <summary>Code refers to a member by its row in metadata, so the runtime works as before.</summary>
    private void Rename(string name)
    {
        var library = CopyOf(typeof(object).Assembly.Location);
        var bytes = File.ReadAllBytes(library);
        var at = bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes($"\0{name}\0"));
        Assert.That(at, Is.Positive, $"The core library has no {name}.");

        bytes[at + 1] = (byte)'X';
        File.WriteAllBytes(library, bytes);
    }
}
