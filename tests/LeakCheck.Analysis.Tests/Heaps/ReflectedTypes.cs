using System.Reflection;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tests.Heaps;

/// <summary>The types and methods of this process, as the analysis knows those of another.</summary>
internal sealed class ReflectedTypes(IOrigins origins)
{
    private static readonly Dictionary<Module, ModuleCode?> Modules = [];

    private readonly Dictionary<ulong, ReflectedType> types = [];

    public ReflectedType this[Type type]
    {
        get
        {
            if (!types.TryGetValue((ulong)type.TypeHandle.Value, out var known))
                types[(ulong)type.TypeHandle.Value] = known = new ReflectedType(type, this);
            return known;
        }
    }

    public ReflectedType this[ulong methodTable] => types[methodTable];

    /// <summary>A module that was generated at run time has no file, and so no metadata here.</summary>
    public static ModuleCode? CodeOf(Module module)
    {
        lock (Modules)
        {
            if (!Modules.TryGetValue(module, out var code))
                Modules[module] = code = ModuleCode.Open(null, module.FullyQualifiedName, () => null);
            return code;
        }
    }

    public Party OriginOf(Type type, TypeName name) =>
        origins.OfType(name, type.IsArray ? Party.Library : origins.OfAssembly(type.Assembly.GetName().Name!));

    public HeapMethod? MethodOf(MethodInfo method)
    {
        var code = CodeOf(method.Module)?.Method(method.MetadataToken);
        if (method.DeclaringType is not { } owner || code is null)
            return null;

        return new HeapMethod(this[owner], code.Name, code);
    }
}
