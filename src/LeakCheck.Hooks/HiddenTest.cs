using LeakCheck.Tracking;

namespace LeakCheck.Hooks;

/// <summary>An xUnit test whose messages do not reach the hook while it runs.</summary>
internal static class HiddenTest
{
    /// <exception cref="InspectionException">The test's attributes would be ignored.</exception>
    public static void RequireNoAttributes(TestPlan plan)
    {
        if (plan.NeedsHook)
        {
            throw new InspectionException(
                "LeakCheck cannot check this test: an xUnit extension holds back its messages until it has ended, as "
                + "those that retry a test do. Run it without that extension, or use LeakAssert in the test instead "
                + "of the attributes.");
        }
    }
}
