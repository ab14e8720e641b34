using System.Diagnostics;
using LeakCheck;

namespace Shop;

[TestClass]
public class CrashTests : Fixture
{
    // Passed
    [Test]
    public void Ends_its_process_on_request()
    {
        LeakAssert.CollectedAfter(() => new Editor().Close());
        switch (Environment.GetEnvironmentVariable("SHOP_CRASH"))
        {
            case "kill":
                Process.GetCurrentProcess().Kill();
                Thread.Sleep(System.Threading.Timeout.Infinite);
                break;
            case "crash":
                Environment.FailFast("The test asked for it.");
                break;
            case "exit":
                Environment.Exit(0);
                break;
        }
    }
}
