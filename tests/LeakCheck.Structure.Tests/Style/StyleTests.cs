using Microsoft.CodeAnalysis;

namespace LeakCheck.Structure.Tests.Style;

public class StyleTests
{
    private static readonly string[] SecondLine = ["Sample.cs:2"];

    [Test]
    public void The_rules_are_given_the_whole_product_and_can_parse_it()
    {
        Assert.That(Sources.Product.Select(file => file.FilePath), Has.Member("src/LeakCheck/LeakOptions.cs"));
        Findings.AssertNone(Sources.Product.SelectMany(file => file.GetDiagnostics()).Select(error => $"{error}"));
    }

    [Test]
    public void Hardly_any_line_is_over_120_columns() =>
        Findings.AssertNone(StyleRules.ExcessOfLongLines(Sources.Product));

    [Test]
    public void No_conditional_expression_is_nested_in_another() =>
        Findings.AssertNone(Sources.Product.SelectMany(StyleRules.NestedConditionals));

    [Test]
    public void No_variable_is_declared_by_is_var() =>
        Findings.AssertNone(Sources.Product.SelectMany(StyleRules.DeclarationsByIsVar));

    [Test]
    public void No_condition_has_a_side_effect() =>
        Findings.AssertNone(Sources.Product.SelectMany(StyleRules.SideEffectsInConditions));

    [Test]
    public void One_long_line_in_499_is_flagged() =>
        Assert.That(StyleRules.ExcessOfLongLines([WithSecondLine(columns: 121, lines: 499)]), Is.EqualTo(SecondLine));

    [TestCase(121, 500)]
    [TestCase(120, 2)]
    public void A_rare_long_line_or_a_full_one_is_not(int columns, int lines) =>
        Assert.That(StyleRules.ExcessOfLongLines([WithSecondLine(columns, lines)]), Is.Empty);

    [TestCase("x = a ? 1 : b ? 2 : 3;")]
    [TestCase("x = a ? F(b ? 1 : 2) : 3;")]
    [TestCase("x = (a ? b : c) ? 1 : 2;")]
    public void A_nested_conditional_is_flagged(string code) =>
        Assert.That(StyleRules.NestedConditionals(InMethod(code)), Is.EqualTo(SecondLine));

    [TestCase("F(a ? 1 : 2, b ? 3 : 4);")]
    [TestCase("x = a ? b?.C ?? 1 : 2;")]
    public void A_plain_conditional_is_not(string code) =>
        Assert.That(StyleRules.NestedConditionals(InMethod(code)), Is.Empty);

    [TestCase("x = F() is var y && y > 0;")]
    [TestCase("x = F() is > 0 and var y;")]
    [TestCase("x = F() is (var y and not 0);")]
    [TestCase("x = F() is var (y, z);")]
    public void A_declaration_by_is_var_is_flagged(string code) =>
        Assert.That(StyleRules.DeclarationsByIsVar(InMethod(code)), Is.EqualTo(SecondLine));

    [TestCase("x = F() is { Length: var y };")]
    [TestCase("x = F() is [var y, .. var z];")]
    [TestCase("x = F() switch { 0 => 1, var y => y };")]
    public void A_var_within_a_pattern_is_not(string code) =>
        Assert.That(StyleRules.DeclarationsByIsVar(InMethod(code)), Is.Empty);

    [TestCase("if ((x = F()) > 0) { }")]
    [TestCase("if (a && seen.Add(x)) { }")]
    [TestCase("if (seen?.Remove(x) == true) { }")]
    [TestCase("while (x-- > 0) { }")]
    [TestCase("do { } while ((x += 2) < 9);")]
    [TestCase("for (; ++x < 9;) { }")]
    [TestCase("x = map.TryAdd(a, b) ? 1 : 2;")]
    [TestCase("x = a switch { _ when seen.Add(a) => 1 };")]
    [TestCase("try { } catch when (++x > 1) { }")]
    public void A_side_effect_in_a_condition_is_flagged(string code) =>
        Assert.That(StyleRules.SideEffectsInConditions(InMethod(code)), Is.EqualTo(SecondLine));

    [TestCase("if (map.TryGetValue(a, out var b)) seen.Add(b);")]
    [TestCase("while (queue.TryDequeue(out var next)) x++;")]
    [TestCase("for (x = 0; x < 9; x++) { }")]
    [TestCase("if (F(new Options { Depth = 1 }, a with { B = 2 })) { }")]
    [TestCase("x = a ? seen.Add(b) : false;")]
    public void An_out_idiom_or_an_effect_elsewhere_is_not(string code) =>
        Assert.That(StyleRules.SideEffectsInConditions(InMethod(code)), Is.Empty);

    private static SyntaxTree WithSecondLine(int columns, int lines) =>
        Sources.Parse("\n" + new string('/', columns) + new string('\n', lines - 2));

    private static SyntaxTree InMethod(string code)
    {
        var file = Sources.Parse($"class Sample {{ void Run() {{\n{code}\n}} }}");
        Assert.That(file.GetDiagnostics(), Is.Empty);
        return file;
    }
}
