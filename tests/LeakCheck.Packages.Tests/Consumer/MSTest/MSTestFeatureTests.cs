using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks]
public sealed class MSTestFeatureTests : IDisposable
{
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
    // prints: ran through the user's attribute
    [Announced, DataRow(false), DataRow(true)]
    public void A_users_own_test_attribute_still_runs_the_test(bool leak) => Open(leak);

    public void Dispose()
    {
        if (closeOnDispose)
            fromConstructor!.Close();
        fromConstructor = null;
    }

    private static void Open(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}

/// <summary>MSTest hands the context of a class's initializer on to its tests.</summary>
[TestClass, DetectLeaks]
public sealed class InitializedClassTests
{
    private static readonly AsyncLocal<string> Tenant = new();

    private Editor? editor;

    [ClassInitialize]
    public static void Initialize(TestContext context) => Tenant.Value = "shop";

    [TestInitialize]
    public void Open() => editor = Leaks.Track(new Editor());

    [TestCleanup]
    public void Forget() => editor = null;

    // Passed, Failed
    // says: event Changed
    [TestMethod, DataRow(false), DataRow(true)]
    public async Task A_test_of_a_class_with_an_initializer_is_checked(bool leak)
    {
        await Task.Yield();
        Assert.AreEqual("shop", Tenant.Value);
        Leaks.Track(new Editor()).Close();
        if (!leak)
            editor!.Close();
    }
}
