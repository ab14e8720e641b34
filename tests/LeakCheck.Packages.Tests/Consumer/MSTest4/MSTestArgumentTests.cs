using LeakCheck;

namespace Shop;

[TestClass]
public sealed class MSTestArgumentTests
{
    public static IEnumerable<(bool Leak, Editor Editor)> Editors => [(false, new Editor(new Settings()).Close()), (true, new Editor(new Settings()).Close())];

    // Passed, Failed
    // says: event Changed
    [TestMethod, DynamicData(nameof(Editors))]
    public void A_row_that_is_a_tuple_does_not_count(bool leak, Editor editor)
    {
        if (leak)
            App.Settings.Changed += () => editor.Close();
        LeakAssert.Collected(editor);
    }
}
