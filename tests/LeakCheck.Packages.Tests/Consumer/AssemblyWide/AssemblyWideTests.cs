using LeakCheck;

[assembly: DetectLeaks]
[assembly: KnownLeak("App.Archive", "the archive is never emptied")]

namespace Shop;

[TestClass]
public class AssemblyWideTests : Fixture
{
    // Passed, Failed
    // says: Editor is still alive
    [Cases, Case(0), Case(1)]
    public async Task DetectLeaks_on_the_assembly_covers_every_test(int leaks)
    {
        await Task.Yield();
        var opened = Leaks.Track(new Editor());
        if (leaks == 0)
            opened.Close();
    }

    // Passed
    [Test, SkipLeakDetection("stays open")]
    public void A_test_can_opt_out_of_the_assembly() => Leaks.Track(new Editor());

    // Passed
    // prints: the archive is never emptied
    [Test]
    public void KnownLeak_on_the_assembly_covers_every_test() => App.Archive.Enqueue(Leaks.Track(new Editor()).Close());
}
