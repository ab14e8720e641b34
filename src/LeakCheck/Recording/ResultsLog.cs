using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Reflection;

namespace LeakCheck.Recording;

/// <summary>
/// This process's results file. It never throws, since recording must not change a verdict. Not thread-safe.
/// </summary>
/// <remarks>
/// No two processes share a file, so none needs a lock. Each record reaches the operating system in one unbuffered
/// write, so a killed process loses at most the record in hand.
/// </remarks>
internal sealed class ResultsLog(string folder) : IDisposable
{
    private string? root;
    private FileStream? file;
    private int lost;
    private string? failure;
    private int running;
    private bool hasEnded;

    public string Folder => folder;

    public bool IsInTest => running > 0;

    /// <summary>The test project. Under VSTest the program is <c>testhost</c>, run with that one's manifest.</summary>
    private static string? RunName =>
        (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0] is { Length: > 0 } manifest
            ? Path.GetFileName(manifest).Replace(".deps.json", "", StringComparison.Ordinal)
            : Assembly.GetEntryAssembly()?.GetName().Name;

    /// <summary>With null, it only makes sure that there is a file.</summary>
    public void Append(ResultsLine? line)
    {
        if (line is RunEvent happened)
            Follow(happened.Moment);

        try
        {
            file ??= Create();
            if (lost > 0)
                OwnUpToLoss(file);
            if (line is not null)
                file.Write(Encode(line).Span);
        }
        catch (Exception exception)
        {
            // Half a line may have been written. That file is left as one whose run did not end, and the next record
            // starts a new one.
            Dispose();
            lost += line is CheckRecord ? 1 : 0;
            if (failure is null)
            {
                failure = exception.Message;
                Warn(
                    $"LeakCheck could not record a check in \"{folder}\", "
                    + $"the folder that {ResultsFormat.FolderVariable} names: "
                    + $"{exception.Message} Verdicts are not affected, but the report will lack results.");
            }
        }
    }

    /// <summary>Writes the end of the run, unless no test has started since it last did.</summary>
    public void End()
    {
        if (!hasEnded)
            Append(new RunEvent(RunMoment.RunEnded));
    }

    public void Dispose()
    {
        file?.Dispose();
        file = null;
    }

    private static void Warn(string message)
    {
        try
        {
            (RunningTest.Current?.Report ?? Console.Error.WriteLine)(message);
        }
        catch (Exception exception) when (exception is IOException or InvalidOperationException)
        {
            // The output is on the same full disk, or belongs to a test that has ended. There is nobody left to tell.
        }
    }

    private void Follow(RunMoment moment)
    {
        // A test may have started before the recording did, and one that was abandoned may finish after the run.
        (running, hasEnded) = moment switch
        {
            RunMoment.TestStarted => (running + 1, false),
            RunMoment.TestFinished => (Math.Max(0, running - 1), hasEnded),
            _ => (0, true),
        };
    }

    private ReadOnlyMemory<byte> Encode(ResultsLine line) => line is CheckRecord record
        ? ResultsJson.Line(record with { Test = record.Test ?? CallingTest.Name() ?? Place(record) })
        : ResultsJson.Line((RunEvent)line);

    private FileStream Create()
    {
        root = Checkout.Find(AppContext.BaseDirectory) ?? Checkout.Find(Environment.CurrentDirectory);
        var header = new RunHeader(Guid.NewGuid().ToString("N"), DateTimeOffset.UtcNow)
        {
            Name = RunName,
            Platform = $"{RuntimeInformation.FrameworkDescription} {RuntimeInformation.RuntimeIdentifier}",
            Root = root,
        };
        var name = string.Create(
            CultureInfo.InvariantCulture,
            $"{header.Started:yyyyMMdd-HHmmss}-{header.Id[..12]}{ResultsFormat.EventsSuffix}");
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, name);
        var created = new FileStream(
            path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
        try
        {
            created.Write(ResultsJson.Line(header).Span);
            return created;
        }
        catch
        {
            // A full disk would otherwise collect an empty file for every check.
            created.Dispose();
            File.Delete(path);
            throw;
        }
    }

    /// <summary>One of the lost checks may have been a leak, so the night must not look green.</summary>
    private void OwnUpToLoss(FileStream target)
    {
        var message = $"{lost} of this process's checks could not be recorded: {failure}";
        var loss = new CheckRecord("Recording", CheckOutcome.Error, TimeSpan.Zero) { Message = message };
        target.Write(ResultsJson.Line(loss).Span);
        lost = 0;
    }

    private string? Place(CheckRecord record) =>
        string.IsNullOrEmpty(record.File) ? null : $"{Checkout.Relative(record.File, [root])}:{record.Line}";
}
