using LeakCheck;

namespace Shop;

[TestClass]
public sealed class MSTest3Tests
{
    [MustBeCollected]
    public Editor? Current { get; set; }

    // Passed, Failed
    // says: `Current` (Editor) is still alive
    [TestMethod, DataRow(false), DataRow(true), ExpectedException(typeof(IOException))]
    public void A_test_that_throws_as_expected_is_checked(bool leak)
    {
        Current = leak ? new Editor() : new Editor().Close();
        throw new IOException();
    }
}

public sealed class AnnouncedAttribute : TestMethodAttribute
{
    public override TestResult[] Execute(ITestMethod testMethod)
    {
        var results = base.Execute(testMethod);
        results[0].LogOutput += "ran through the user's attribute";
        return results;
    }
}
