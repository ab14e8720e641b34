using LeakCheck.Tool.Commands;

namespace LeakCheck.Tool.Tests.Commands;

internal sealed class NearNamesTests
{
    private static readonly TypeName[] Classes = Array.ConvertAll(
        ["System.Edit", "Shop.Editor", "Shop.EditorViewModel", "Shop.Cache`1", "Shop.Cart+Line"], TypeName.Parse);

    [TestCase("editor", "Shop.Editor Shop.EditorViewModel")]
    [TestCase("Edtior", "Shop.Editor")]
    [TestCase("Edito", "Shop.Editor Shop.EditorViewModel System.Edit")]
    [TestCase("Store.Editor", "Shop.Editor Shop.EditorViewModel")]
    [TestCase("ViewModel", "Shop.EditorViewModel")]
    [TestCase("Cahce<int>", "Shop.Cache")]
    [TestCase("Cache`1", "Shop.Cache")]
    [TestCase("Cache<", "Shop.Cache")]
    [TestCase("Invoice", "")]
    public void A_wrong_name_gets_the_nearest_ones(string typed, string expected)
    {
        var names = new NearNames(typed, Classes);

        Assert.That((names.IsKnown, string.Join(' ', names.Suggest())), Is.EqualTo((false, expected)));
    }

    [Test]
    public void A_right_name_is_known([Values("Editor", "Shop.Editor[]", "Cache<int>", "Cart+Line")] string typed) =>
        Assert.That(new NearNames(typed, Classes).IsKnown);
}
