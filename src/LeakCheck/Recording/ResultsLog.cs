using System.Globalization;
using System.Runtime.InteropServices;
using LeakCheck.Model;
using LeakCheck.Tracking;

namespace LeakCheck.Recording;

/// <summary>This process's results file. It never throws, since recording must not change a verdict. Not thread-safe.</summary>
/// <remarks>
/// No two processes share a file, so none needs a lock. Each record reaches the operating system in one unbuffered
/// write, so a killed process loses at most the record in hand.
/// </remarks>
internal sealed class ResultsLog(string folder) : IDisposable
{
    private string? root;
    private FileStream? file;
    private int lost;
    private string? lostBecause;

    public string Folder => folder;

    public void Append(CheckRecord record)
    {
        try
        {
            file ??= Create();
            if (lost > 0)
                OwnUpToLoss(file);
            file.Write(ResultsJson.Line(record.Test is null ? record with { Test = CallingTest.Name() ?? Place(record) } : record).Span);
        }
        catch (Exception exception)
        {
            // Half a line may have been written. At the end of a file that is harmless, so the next record starts a new one.
            Dispose();
            if (lost++ == 0)
            {
                lostBecause = exception.Message;
                Warn($"LeakCheck could not record a check in \"{folder}\", the folder that {ResultsFormat.FolderVariable} names: "
                    + $"{exception.Message} Verdicts are not affected, but the report will lack results.");
            }
        }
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

    private FileStream Create()
    {
        root = Checkout.Find(AppContext.BaseDirectory) ?? Checkout.Find(Environment.CurrentDirectory);
        var header = new RunHeader(Guid.NewGuid().ToString("N"), DateTimeOffset.UtcNow)
        {
            Platform = $"{RuntimeInformation.FrameworkDescription} {RuntimeInformation.RuntimeIdentifier}",
            Root = root,
        };
        var name = string.Create(CultureInfo.InvariantCulture, $"{header.Started:yyyyMMdd-HHmmss}-{header.Id[..12]}{ResultsFormat.Extension}");
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, name);
        var created = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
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
        var message = $"{lost} of this process's checks could not be recorded: {lostBecause}";
        target.Write(ResultsJson.Line(new CheckRecord("Recording", CheckOutcome.Error, TimeSpan.Zero) { Message = message }).Span);
        lost = 0;
    }

    private string? Place(CheckRecord record) =>
        string.IsNullOrEmpty(record.File) ? null : $"{Checkout.Relative(record.File, [root])}:{record.Line}";
}
