using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>Puts a blame's places and remarks into its advice.</summary>
internal static class BlameText
{
    public static Finding Of(Crossing path, Blame blame)
    {
        var advice = blame.Finding.Advice.Split('\n');
        var code = path.Code;
        string?[] places = [Undoing.Places(code, blame.Noun, blame.Spots), Undoing.NotRun(code, blame.Undoings)];
        var lines = advice.Take(1).Concat(places.OfType<string>()).Concat(blame.Remarks).Concat(advice.Skip(1));
        return blame.Finding with { Advice = string.Join('\n', lines), Line = Undoing.LineOf(blame.Spots) };
    }
}
