using System.Reflection;

namespace LeakCheck.Ui;

/// <summary>A type of a UI framework, if the process has loaded its assembly. Asking never loads one.</summary>
internal sealed class LoadedType(string assembly, string name)
{
    private static int loads;

    private volatile Type? type;
    private volatile int searchedAt = -1;

    static LoadedType() => AppDomain.CurrentDomain.AssemblyLoad += (_, _) => Interlocked.Increment(ref loads);

    /// <summary>Every check asks, so the search is repeated only after another assembly has been loaded.</summary>
    public Type? Find()
    {
        var now = Volatile.Read(ref loads);
        if (type is null && searchedAt != now)
        {
            type = AppDomain.CurrentDomain.GetAssemblies().Select(TypeIn).FirstOrDefault(found => found is not null);
            searchedAt = now;
        }

        return type;
    }

    private Type? TypeIn(Assembly loaded) =>
        loaded.FullName?.StartsWith($"{assembly},", StringComparison.Ordinal) == true ? loaded.GetType(name) : null;
}
