namespace LeakCheck.Tool.Files;

/// <summary>Replaces a file in one step, so that a crash or a full disk leaves the old one whole.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        var target = new FileInfo(path);
        if (target.LinkTarget is not null)
            target = new FileInfo(target.ResolveLinkTarget(returnFinalTarget: true)!.FullName);

        var temporary = $"{target.FullName}.{Guid.NewGuid():N}.tmp";
        try
        {
            target.Directory?.Create();
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (target.Exists && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(temporary, target.UnixFileMode);
            File.Move(temporary, target.FullName, overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            var cause = exception.Message.Replace(temporary, path, StringComparison.Ordinal);
            throw new InputException($"{path} cannot be written: {cause}");
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
