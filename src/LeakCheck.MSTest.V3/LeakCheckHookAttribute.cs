using System.ComponentModel;
using LeakCheck.Hooks;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck;

/// <summary>Lets LeakCheck see every test of the assembly. The package adds a class with it at build time.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LeakCheckHookAttribute : TestClassAttribute
{
    /// <summary>
    /// Installs the hook. MSTest constructs the attributes of every class before it runs the first test.
    /// </summary>
    /// <param name="owner">The class that has this attribute.</param>
    public LeakCheckHookAttribute(Type owner)
    {
        ArgumentNullException.ThrowIfNull(owner);
        Owner = owner;
        var isHooked = AdapterInternals.HookTestClasses(owner, MSTest3Class.Around);
        if (!isHooked)
            UncachedAttributes.HookTestClasses();
    }

    /// <summary>The class that has this attribute.</summary>
    public Type Owner { get; }
}
