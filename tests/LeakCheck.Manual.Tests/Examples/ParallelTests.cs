namespace LeakCheck.Manual.Tests.Examples;

internal sealed class ParallelTests
{
    [Test, NonParallelizable]
    public void No_clipboard_is_left() => LeakAssert.NoInstances<Clipboard>();

    [Test, Fails]
    public void Another_tests_instance_counts()
    {
        App.Recent.Add(new Clipboard());
        LeakAssert.NoInstances<Clipboard>();   // fails
    }

    [TearDown]
    public void Forget() => App.Recent.Clear();

    private sealed class Clipboard;
}
