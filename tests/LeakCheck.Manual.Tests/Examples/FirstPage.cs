namespace LeakCheck.Manual.Tests.Examples;

internal sealed class FirstPage
{
    [Test, Fails]
    public void Closing_the_editor_releases_it()
    {
        var editor = new Editor(App.Settings);
        editor.Open();
        editor.Close();
        LeakAssert.Collected(editor);   // fails
    }

    [Test]
    public void Closing_the_fixed_editor_releases_it()
    {
        var editor = new FixedEditor(App.Settings);
        editor.Open();
        editor.Close();
        LeakAssert.Collected(editor);
    }
}
