using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reading;

/// <summary>Merges the results files under some folders into one night.</summary>
internal static class NightReader
{
    private const int RecordsBetweenUpdates = 4096;

    /// <param name="folders">Each must hold a result, since an empty one is a shard that never ran.</param>
    /// <param name="sourceRoots">Checkouts to try ahead of the one that each file names.</param>
    /// <param name="progress">Receives the fraction read.</param>
    public static Night Read(IReadOnlyList<string> folders, IReadOnlyList<string> sourceRoots, Action<double> progress)
    {
        var found = folders.Distinct().Select(folder => (Folder: folder, Shards: Shards.Under(folder))).ToList();

        // Longest first, so that of two copies the more complete one is read.
        var shards = found.SelectMany(each => each.Shards).DistinctBy(shard => shard.Path)
            .OrderByDescending(shard => shard.Length).ThenBy(shard => shard.Path, StringComparer.Ordinal).ToList();
        var (total, done) = (shards.Sum(shard => (double)shard.Length), 0L);
        var here = Checkout.Find(Environment.CurrentDirectory) ?? Environment.CurrentDirectory;
        var night = new Night();
        var originals = new Dictionary<string, Shard>();
        var withChecks = new HashSet<string>();
        foreach (var shard in shards)
        {
            using var file = new ResultsFile(shard.Path, night.Warnings.Add);
            if (file.ReadHeader() is not { } header)
            {
                NoteHeadless(night, shard);
                continue;
            }

            var isOriginal = originals.TryAdd(header.Id, shard);
            if (isOriginal)
            {
                var before = night.Checks;
                var lines = file.ReadLines([.. sourceRoots, header.Root, here]);
                ReadRun(night, header, shard, lines, () => progress((done + file.Position) / total));
                if (night.Checks > before)
                    withChecks.Add(shard.Path);
            }
            else
            {
                Shards.RequireCopy(shard, originals[header.Id]);
                if (withChecks.Contains(originals[header.Id].Path))
                    withChecks.Add(shard.Path);
            }

            done += shard.Length;
            progress(done / total);
        }

        foreach (var (folder, _) in found.Where(each => !each.Shards.Exists(shard => withChecks.Contains(shard.Path))))
        {
            var problem = Path.Exists(folder)
                ? $"There are no results in {folder}."
                : $"The results folder {folder} does not exist.";
            night.Problems.Add(
                $"{problem} Check that the tests ran, "
                + $"and that {ResultsFormat.FolderVariable} held the absolute path of that folder.");
        }

        night.End();
        return night;
    }

    private static void ReadRun(Night night, RunHeader header, Shard shard, IEnumerable<ResultsLine> lines, Action tick)
    {
        var course = new RunCourse(header, shard.Path);
        night.Begin(header);
        foreach (var line in lines)
        {
            course.Follow(line);
            if (line is not CheckRecord record)
                continue;

            night.Add(record);
            if (night.Checks % RecordsBetweenUpdates == 0)
                tick();
        }

        if (!course.HasEnded)
            night.AddUnended(course.Describe());
    }

    private static void NoteHeadless(Night night, Shard shard)
    {
        if (shard.Path.EndsWith(ResultsFormat.EventsSuffix, StringComparison.OrdinalIgnoreCase))
            night.AddUnended($"A test run did not end: {shard.Path} has not even its first line.");
        else if (shard.Length == 0)
            night.Warnings.Add($"{shard.Path} is empty. Its process was killed before it recorded a check.");
    }
}
