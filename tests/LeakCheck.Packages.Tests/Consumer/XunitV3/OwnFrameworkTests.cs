using System.Reflection;
using Xunit.v3;

[assembly: Xunit.TestFramework(typeof(Shop.OwnFramework))]

namespace Shop;

/// <summary>Every test of this project runs under a framework of the user's.</summary>
public sealed class OwnFramework : XunitTestFramework
{
    public static bool Executes { get; private set; }

    protected override ITestFrameworkExecutor CreateExecutor(Assembly assembly)
    {
        Executes = true;
        return base.CreateExecutor(assembly);
    }
}

public sealed class OwnFrameworkTests
{
    // Passed
    [Fact]
    public void The_users_own_framework_still_runs_the_tests() => Assert.True(OwnFramework.Executes);
}
