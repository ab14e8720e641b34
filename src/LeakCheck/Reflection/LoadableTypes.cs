using System.Reflection;

namespace LeakCheck.Reflection;

/// <summary>Lists an assembly's types even when some of them need a library that is not there.</summary>
internal static class LoadableTypes
{
    public static IEnumerable<Type> Of(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException exception)
        {
            return exception.Types.OfType<Type>();
        }
    }
}
