using LeakCheck;

namespace Shop;

[TestClass, Alone]
public class GrowthTests : Fixture
{
    // Passed, Failed
    // says: Editor objects are piling up
    // never says: StringBuilder
    [Cases, Case(false), Case(true)]
    public void Output_that_the_runner_keeps_is_no_growth(bool leak)
    {
        var settings = new Settings();
        LeakAssert.NoGrowth(
            () =>
            {
                Console.WriteLine("One more trip.");
                _ = leak ? new Editor(settings) : new Editor(settings).Close();
            },
            new LeakOptions { MaxRoundTrips = 128 });
    }
}
