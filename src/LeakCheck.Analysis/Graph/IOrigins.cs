using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

/// <summary>Tells whose code an assembly or a type is.</summary>
internal interface IOrigins
{
    Party OfAssembly(string name);

    /// <param name="name">The type.</param>
    /// <param name="assembly">The origin of its assembly, which is nearly always its own too.</param>
    Party OfType(TypeName name, Party assembly);
}
