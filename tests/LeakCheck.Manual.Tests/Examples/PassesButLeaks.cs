namespace LeakCheck.Manual.Tests.Examples;

internal sealed class PassesButLeaks
{
    [Test, Fails]
    public void The_publisher_dies_with_the_lambda()
    {
        Page Open(Settings settings)
        {
            var page = new Page();
            page.Follow(settings);
            return page;
        }

        LeakAssert.CollectedAfter(() => Open(new Settings()));   // passes, and proves nothing
        LeakAssert.CollectedAfter(() => Open(App.Settings));     // fails
    }

    [Test, Fails]
    public void The_check_has_the_wrapper()
    {
        var tab = new Tab { Page = new Page() };
        tab.Page.Follow(App.Settings);
        LeakAssert.Collected(tab);               // passes: nothing holds the tab
        LeakAssert.Collected((tab, tab.Page));   // fails
    }
}
