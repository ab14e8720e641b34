using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>The framework that the assembly would otherwise have, with a <see cref="Xunit3Executor"/>.</summary>
internal sealed class Xunit3Framework : ITestFramework, IAsyncDisposable
{
    private readonly object gate = new();
    private readonly DisposalTracker disposal = new();
    private ITestFramework? inner;
    private ITestPipelineStartup? startup;

    public string TestFrameworkDisplayName => (inner ?? new XunitTestFramework()).TestFrameworkDisplayName;

    public void SetTestPipelineStartup(ITestPipelineStartup pipelineStartup) => startup = pipelineStartup;

    public ITestFrameworkDiscoverer GetDiscoverer(Assembly assembly) => Inner(assembly).GetDiscoverer(assembly);

    public ITestFrameworkExecutor GetExecutor(Assembly assembly) =>
        new Xunit3Executor(Inner(assembly).GetExecutor(assembly));

    public ValueTask DisposeAsync() => disposal.DisposeAsync();

    private static Type FrameworkOf(Assembly assembly) => assembly
        .GetMatchingCustomAttributes(typeof(ITestFrameworkAttribute))
        .Cast<ITestFrameworkAttribute>()
        .FirstOrDefault(attribute => attribute is not A0LeakCheckFrameworkAttribute)?.FrameworkType
        ?? typeof(XunitTestFramework);

    private ITestFramework Inner(Assembly assembly)
    {
        lock (gate)
        {
            if (inner is not null)
                return inner;

            inner = (ITestFramework)Activator.CreateInstance(FrameworkOf(assembly))!;
            disposal.Add(inner);
            if (startup is not null)
                inner.SetTestPipelineStartup(startup);
            return inner;
        }
    }
}
