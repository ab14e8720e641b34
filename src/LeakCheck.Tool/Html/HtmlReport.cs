using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Fluid.Values;
using LeakCheck.Tool.Reporting;
using Microsoft.Extensions.FileProviders;

namespace LeakCheck.Tool.Html;

/// <summary>
/// Renders the templates in <c>Page</c> into one file that needs no network, and no script to be read.
/// </summary>
/// <remarks>
/// The templates encode every value. Behind that, the page's content security policy admits only the style and the
/// script that are hashed here, so a template can use no <c>style</c> or event attribute.
/// </remarks>
internal static class HtmlReport
{
    private static readonly EmbeddedFileProvider Files = new(typeof(HtmlReport).Assembly, baseNamespace: "");
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    public static void Write(Stream stream, Report report)
    {
        var options = new TemplateOptions
        {
            FileProvider = Files,
            MemberAccessStrategy = new UnsafeMemberAccessStrategy(),
            Trimming = TrimmingFlags.TagLeft,
        };
        options.ValueConverters.Add(value => value is string text ? new StringValue(Wording.Lines(text)) : null);
        options.Filters.AddFilter("prose", (text, _, _) => new StringValue(Prose(text.ToStringValue()), encode: false));
        options.Filters.AddFilter(
            "breakable", (text, _, _) => new StringValue(Breakable(text.ToStringValue()), encode: false));
        options.Filters.AddFilter("grouped", (number, _, _) => new StringValue($"{number.ToNumberValue():N0}"));

        var context = new TemplateContext(options)
            .SetValue("Page", new PageView(report))
            .SetValue("Style", Asset("report.css"))
            .SetValue("Script", Asset("report.js"));
        using var writer = new StreamWriter(stream, leaveOpen: true);
        var template = new FluidParser().Parse(Read("report.liquid"));
        template.RenderAsync(writer, Encoder, context).AsTask().GetAwaiter().GetResult();
    }

    private static string Prose(string text) => string.Concat(Wording.Spans(text).Select(Markup));

    private static string Markup((string Text, bool IsCode) span) =>
        span.IsCode ? $"<code>{Encoder.Encode(span.Text)}</code>" : Encoder.Encode(span.Text);

    /// <summary>Lets a long name wrap between its parts.</summary>
    private static string Breakable(string name) =>
        Encoder.Encode(name)
            .Replace(".", ".<wbr>", StringComparison.Ordinal)
            .Replace("/", "/<wbr>", StringComparison.Ordinal);

    private static object Asset(string name)
    {
        var text = Read(name);
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes(text));
        return new { Text = text, Hash = $"sha256-{Convert.ToBase64String(digest)}" };
    }

    /// <summary>A browser hashes the text with line feeds alone, however the file was checked out.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(Files.GetFileInfo(name).CreateReadStream());
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
