using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Reading;

/// <summary>One process's results file.</summary>
internal sealed record Shard(string Path, long Length);

/// <summary>Finds results files, and recognises copies among them.</summary>
internal static class Shards
{
    private static readonly EnumerationOptions Everywhere = new()
    {
        RecurseSubdirectories = true,
        MatchCasing = MatchCasing.CaseInsensitive,

        // A folder that is passed over in silence could be the one with the leak.
        IgnoreInaccessible = false,
        AttributesToSkip = 0,
    };

    /// <summary>The results files at any depth under a folder, or the file itself if given one.</summary>
    public static List<Shard> Under(string folder)
    {
        if (File.Exists(folder))
            return [Measure(folder)];

        return Directory.Exists(folder)
            ? [.. Directory.EnumerateFiles(folder, "*" + ResultsFormat.Extension, Everywhere).Select(Measure)]
            : [];
    }

    /// <summary>
    /// Throws unless <paramref name="copy"/> is <paramref name="original"/> or an earlier state of it.
    /// </summary>
    public static void RequireCopy(Shard copy, Shard original)
    {
        using var first = ResultsFile.Open(copy.Path);
        using var second = ResultsFile.Open(original.Path);
        var (left, right) = (new byte[64 << 10], new byte[64 << 10]);
        for (var remaining = copy.Length; remaining > 0; remaining -= left.Length)
        {
            var count = (int)Math.Min(remaining, left.Length);
            first.ReadExactly(left, 0, count);
            second.ReadExactly(right, 0, count);
            if (!left.AsSpan(0, count).SequenceEqual(right.AsSpan(0, count)))
            {
                throw InputException.At(
                    copy.Path,
                    1,
                    $"the file has the same \"id\" as {original.Path} and different contents. "
                    + "Remove the one that was changed.");
            }
        }
    }

    private static Shard Measure(string path)
    {
        var file = new FileInfo(path);
        file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        Limits.Require(file, path, Limits.StreamedFileBytes);
        return new Shard(path, file.Length);
    }
}
