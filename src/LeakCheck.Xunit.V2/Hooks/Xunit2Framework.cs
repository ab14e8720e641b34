using System.Reflection;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace LeakCheck.Hooks;

/// <summary>The framework that the assembly would otherwise have, with a <see cref="Xunit2Executor"/>.</summary>
internal sealed class Xunit2Framework(IMessageSink diagnostics) : ITestFramework
{
    private readonly object gate = new();
    private TestFrameworkProxy? inner;

    public ISourceInformationProvider? SourceInformationProvider { private get; set; }

    public ITestFrameworkDiscoverer GetDiscoverer(IAssemblyInfo assembly) => Inner(assembly).GetDiscoverer(assembly);

    public ITestFrameworkExecutor GetExecutor(AssemblyName assemblyName)
    {
        var assembly = Reflector.Wrap(Assembly.Load(assemblyName));
        return new Xunit2Executor(Inner(assembly).GetExecutor(assemblyName));
    }

    public void Dispose() => inner?.Dispose();

    /// <summary>xUnit's own proxy finds and makes the framework, so that happens just as it would have.</summary>
    private TestFrameworkProxy Inner(IAssemblyInfo assembly)
    {
        lock (gate)
            return inner ??= new TestFrameworkProxy(new Unhooked(assembly), SourceInformationProvider, diagnostics);
    }

    internal sealed class Finder : ITestFrameworkTypeDiscoverer
    {
        public Type GetTestFrameworkType(IAttributeInfo attribute) => typeof(Xunit2Framework);
    }

    private sealed class Unhooked(IAssemblyInfo assembly) : IAssemblyInfo
    {
        public string AssemblyPath => assembly.AssemblyPath;

        public string Name => assembly.Name;

        public IEnumerable<IAttributeInfo> GetCustomAttributes(string assemblyQualifiedAttributeTypeName) =>
            assembly.GetCustomAttributes(assemblyQualifiedAttributeTypeName)
                .Where(found => found is not IReflectionAttributeInfo { Attribute: A0LeakCheckFrameworkAttribute });

        public ITypeInfo GetType(string typeName) => assembly.GetType(typeName);

        public IEnumerable<ITypeInfo> GetTypes(bool includePrivateTypes) => assembly.GetTypes(includePrivateTypes);
    }
}
