using System.Runtime.CompilerServices;
using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks]
public sealed class MSTest4Tests
{
    private static int tries;

    // Passed, Failed
    // says: event Changed
    [TestMethod, DataRow(false), DataRow(true)]
    public void A_generic_test_is_checked<T>(T leak) => Open(leak is true);

    // Passed
    // prints: try 2
    [TestMethod, Retry(2)]
    public void Retry_tries_again_after_a_leak_and_forgets_it()
    {
        Console.WriteLine($"try {++tries}");
        Open(leak: tries == 1);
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
