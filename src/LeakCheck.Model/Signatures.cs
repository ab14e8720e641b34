using System.Globalization;

namespace LeakCheck.Model;

/// <summary>Turns the parts that identify a cause into a signature.</summary>
/// <remarks>
/// Baselines store signatures, so neither the hash (64-bit FNV-1a over UTF-16 units, folded to 32 bits) nor the parts
/// that go into it may change.
/// </remarks>
internal static class Signatures
{
    public static string Of(IEnumerable<string> parts)
    {
        var hash = 14695981039346656037UL;
        foreach (var part in parts)
        {
            foreach (var unit in part + "\n")
                hash = (hash ^ unit) * 1099511628211UL;
        }

        return ((uint)(hash ^ (hash >> 32))).ToString("x8", CultureInfo.InvariantCulture);
    }
}
