using System.Runtime.CompilerServices;
using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks]
public sealed class MSTestFeatureTests : IDisposable
{
    private static int tries;

    private Editor? fromConstructor = Leaks.Track(new Editor());
    private bool closeOnDispose = true;

    // Passed, Failed
    // says: Editor is still alive
    [TestMethod, DataRow(false), DataRow(true)]
    public void The_constructor_can_track_and_the_check_comes_after_Dispose(bool leak) => closeOnDispose = !leak;

    // Passed, Failed
    // says: event Changed
    [TestMethod, DataRow(false), DataRow(true), Timeout(600_000)]
    public void A_test_with_a_timeout_is_checked(bool leak) => Open(leak);

    // Passed, Failed
    // says: event Changed
    [TestMethod, DataRow(false), DataRow(true)]
    public void A_generic_test_is_checked<T>(T leak) => Open(leak is true);

    // Passed, Failed
    // says: event Changed
    // prints: ran through the user's attribute
    [Announced, DataRow(false), DataRow(true)]
    public void A_users_own_test_attribute_still_runs_the_test(bool leak) => Open(leak);

    // Passed
    // prints: try 2
    [TestMethod, Retry(2)]
    public void Retry_tries_again_after_a_leak_and_forgets_it()
    {
        Console.WriteLine($"try {++tries}");
        Open(leak: tries == 1);
    }

    public void Dispose()
    {
        if (closeOnDispose)
            fromConstructor!.Close();
        fromConstructor = null;
    }

    private static void Open(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}

public sealed class AnnouncedAttribute([CallerFilePath] string callerFilePath = "", [CallerLineNumber] int callerLineNumber = -1)
    : TestMethodAttribute(callerFilePath, callerLineNumber)
{
    public override async Task<TestResult[]> ExecuteAsync(ITestMethod testMethod)
    {
        var results = await base.ExecuteAsync(testMethod);
        results[0].LogOutput += "ran through the user's attribute";
        return results;
    }
}
