using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace LeakCheck.Platforms.Runner;

/// <summary>Chooses tests by category or by part of their full name. A term after a minus leaves tests out.</summary>
internal sealed class Selection(string[] terms) : TestFilter
{
    private readonly string[] wanted = [.. terms.Where(term => !term.StartsWith('-'))];
    private readonly string[] unwanted = [.. terms.Where(term => term.StartsWith('-')).Select(term => term[1..])];

    public override bool Match(ITest test) => !test.IsSuite
        && (wanted.Length == 0 || wanted.Any(term => Fits(test, term)))
        && !unwanted.Any(term => Fits(test, term));

    public override TNode AddToXml(TNode parentNode, bool recursive) =>
        parentNode.AddElement("selection", string.Join(' ', terms));

    private static bool Fits(ITest test, string term) =>
        test.FullName.Contains(term, StringComparison.Ordinal) || IsInCategory(test, term);

    private static bool IsInCategory(ITest? test, string category) => test is not null
        && (test.Properties[PropertyNames.Category].Contains(category) || IsInCategory(test.Parent, category));
}
