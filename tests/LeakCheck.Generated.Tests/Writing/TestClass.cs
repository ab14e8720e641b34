using System.Text;

namespace LeakCheck.Generated.Tests.Writing;

/// <summary>Puts the parts of a draft together as source text.</summary>
internal static class TestClass
{
    public static string Write(int seed, Draft draft, string[] check, string judge, bool mustPass)
    {
        var setting = draft.Setting;
        string[] lines =
        [
            $"public class Seed{seed}{(draft.IsRegistry ? " : IRegistry" : "")}",
            "{",
            .. draft.Members,
            "[Test]",
            $"public {(setting.TestIsAsync ? "async Task" : "void")} Test()",
            .. draft.Test.Around(setting.IsNested ? [setting.Call] : check),
            setting.Helper,
            "}",
        ];
        var body = draft.Body.Around(check);
        if (setting.IsScenario)
            body = [.. body[..^1], "throw new InvalidOperationException(\"The scenario has returned by now.\");", "}"];

        return Indent(new StringBuilder(string.Join('\n', lines))
            .Replace("BODY", string.Join('\n', body))
            .Replace("PARAMETERS", string.Join(", ", draft.Parameters.Select(each => $"{each.Type} {each.Name}")))
            .Replace("ARGUMENTS", string.Join(", ", draft.Parameters.Select(each => each.Name)))
            .Replace("JUDGE", judge)
            .Replace("WAIT", mustPass ? "Wait.IfNeeded" : "Wait.Never")
            .ToString());
    }

    private static string Indent(string source)
    {
        var text = new StringBuilder();
        var depth = 0;
        foreach (var line in source.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            depth -= line.StartsWith('}') ? 1 : 0;
            text.Append(' ', 4 * depth).Append(line).Append('\n');
            depth += line == "{" ? 1 : 0;
        }

        return text.ToString();
    }
}
